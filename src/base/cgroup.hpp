#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string_view>

namespace kasteleyn::base {

/// The number after the word `key` in one of the kernel's text files, or its first word for an empty key.
std::optional<std::uint64_t> read_kernel_number(const std::filesystem::path& file, std::string_view key = {});

// The tightest limits of this process's control groups and their ancestors, in version 1 or 2.
// `root` holds the folders proc and sys.

/// The bytes left, counting cached files as free.
std::optional<std::uint64_t> cgroup_free_memory(const std::filesystem::path& root = "/");
/// The processor quota in cores, rounded up.
std::optional<unsigned> cgroup_core_quota(const std::filesystem::path& root = "/");

}  // namespace kasteleyn::base
