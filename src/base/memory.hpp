#pragma once

#include <cstdint>
#include <string_view>

namespace kasteleyn::base {

/// The bytes that this process can still take, given the machine, its control groups and its resource limits.
std::uint64_t available_memory();

/// Throws UnsolvableError, "<what> needs about ... of memory", unless `bytes` more are available.
/// Costs nothing for a few megabytes.
void require_memory(std::uint64_t bytes, std::string_view what);

}  // namespace kasteleyn::base
