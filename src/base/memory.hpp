#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

namespace kasteleyn::base {

/// The bytes that this process can still take, given the machine, its control groups and its resource limits.
std::uint64_t available_memory();

/// Throws UnsolvableError, "<what> needs about ... of memory", unless `bytes` more are available.
/// Costs nothing for a few megabytes.
void require_memory(std::uint64_t bytes, std::string_view what);

/// Under a limit on the address space, keeps the C library from setting 64 MiB of it aside for each thread.
/// This affects the whole process, so it is for a program's start.
void spare_address_space();

/// Asks for huge pages under a large block that has not been touched yet. This is only advice.
void prefer_huge_pages(void* memory, std::size_t bytes);

/// Makes room in a list that may be long, where faults on small pages would cost as much as filling it.
template <class T>
void reserve_large(std::vector<T>& list, std::size_t count) {
  list.reserve(count);
  prefer_huge_pages(list.data(), count * sizeof(T));
}

/// `count` copies of a value, likewise.
template <class T>
std::vector<T> large_vector(std::size_t count, const T& value = {}) {
  std::vector<T> list;
  reserve_large(list, count);
  list.resize(count, value);
  return list;
}

}  // namespace kasteleyn::base
