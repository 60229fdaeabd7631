#include "base/buffer.hpp"

#include <cstdlib>
#include <new>

#include "base/memory.hpp"

namespace kasteleyn::base {

void FreeMemory::operator()(void* memory) const {
  std::free(memory);
}

std::unique_ptr<void, FreeMemory> allocate(std::size_t bytes) {
  constexpr std::size_t cache_line = 64;
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  const std::size_t alignment = bytes >= huge_page ? huge_page : cache_line;
  const std::size_t rounded = (bytes + alignment - 1) / alignment * alignment;
  std::unique_ptr<void, FreeMemory> memory(std::aligned_alloc(alignment, rounded));
  if (!memory) throw std::bad_alloc();
  prefer_huge_pages(memory.get(), rounded);
  return memory;
}

}  // namespace kasteleyn::base
