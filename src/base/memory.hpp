#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace kasteleyn::base {

/// The bytes that this process can still take, given the machine, its control groups and its resource limits.
std::uint64_t available_memory();

/// Throws UnsolvableError, "<what> needs about ... of memory", unless `bytes` more are available.
/// Costs nothing for a few megabytes.
void require_memory(std::uint64_t bytes, std::string_view what);

/// Asks for huge pages under a large block that has not been touched yet. This is only advice.
void prefer_huge_pages(void* memory, std::size_t bytes);

}  // namespace kasteleyn::base
