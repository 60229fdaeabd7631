#include "io/names.hpp"

#include <fmt/core.h>

#include "io/errors.hpp"
#include "io/text/characters.hpp"
#include "kasteleyn/io.hpp"

namespace kasteleyn {

Duplicates duplicates_from_string(std::string_view name) {
  if (name == "auto") return Duplicates::automatic;
  if (name == "add") return Duplicates::add;
  if (name == "once") return Duplicates::once;
  throw InputError(
      fmt::format("unknown rule for duplicates {}; choose auto, add or once", io::excerpt(name)));
}

Format format_from_string(std::string_view name) {
  if (name == "bonds") return Format::bonds;
  if (name == "mc") return Format::mc;
  if (name == "coo") return Format::coo;
  throw InputError(fmt::format("unknown format {}; choose bonds, mc or coo", io::excerpt(name)));
}

std::string io::extension_of(const std::filesystem::path& path) {
  return lower_case((names_gzip(path) ? path.stem() : path).extension().string());
}

bool io::names_gzip(const std::filesystem::path& path) {
  return lower_case(path.extension().string()) == ".gz";
}

}  // namespace kasteleyn
