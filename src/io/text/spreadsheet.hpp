#pragma once

#include <string>
#include <string_view>

namespace kasteleyn::io {

/// A CSV cell that a spreadsheet leaves as it is. A label that it might take for a formula, a date or another
/// number gets an apostrophe in front.
std::string to_text_cell(std::string_view label);

/// The label in such a cell, once that is unquoted.
std::string_view from_text_cell(std::string_view cell);

}  // namespace kasteleyn::io
