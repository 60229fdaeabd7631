#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "io/text/fields.hpp"

namespace kasteleyn::io {

/// Where a table keeps the two spins and the value.
struct Columns {
  std::size_t first = 0;
  std::size_t second = 1;
  std::size_t value = 2;
  std::size_t count = 3;
  char separator = blanks;
  std::vector<std::string> warnings;
};

/// The columns of a header that has known names for both spins and the value, or, among three named columns,
/// for the spins or for the value. None for any other line. Throws InputError for a header that lacks a
/// column, or has several that could be the value.
std::optional<Columns> find_columns(const Fields& header);

}  // namespace kasteleyn::io
