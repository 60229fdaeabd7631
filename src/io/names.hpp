#pragma once

#include <filesystem>
#include <string>

namespace kasteleyn::io {

/// In lower case and with its dot. A final ".gz" does not count.
std::string extension_of(const std::filesystem::path& path);

bool names_gzip(const std::filesystem::path& path);

}  // namespace kasteleyn::io
