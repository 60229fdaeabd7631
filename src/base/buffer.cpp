#include "base/buffer.hpp"

#include <sys/mman.h>

#include <cstdlib>
#include <new>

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
#ifdef MADV_HUGEPAGE
  if (alignment == huge_page) madvise(memory.get(), rounded, MADV_HUGEPAGE);  // Only advice: failure is fine.
#endif
  return memory;
}

}  // namespace kasteleyn::base
