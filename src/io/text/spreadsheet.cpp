#include "io/text/spreadsheet.hpp"

#include <algorithm>
#include <array>

#include "io/text/characters.hpp"

namespace kasteleyn::io {
namespace {

/// Longer integers are shown, and saved again, with an exponent.
bool is_short_integer(std::string_view label) {
  return !label.empty() && label.size() <= 11 && std::ranges::all_of(label, is_digit) &&
         (label.front() != '0' || label.size() == 1);
}

bool is_safe_word(std::string_view label) {
  constexpr std::array<std::string_view, 12> months = {"jan", "feb", "mar", "apr", "may", "jun",
                                                       "jul", "aug", "sep", "oct", "nov", "dec"};
  const std::string word = lower_case(label);
  const bool may_be_date =
      std::ranges::count(months, word.substr(0, 3)) > 0 && std::ranges::any_of(word, is_digit);
  return !word.empty() && is_letter(word.front()) && !may_be_date && word != "true" && word != "false";
}

}  // namespace

std::string to_text_cell(std::string_view label) {
  if (is_short_integer(label)) return std::string(label);
  std::string cell = is_safe_word(label) ? "\"" : "\"'";
  cell.reserve(label.size() + 3);
  for (const char c : label) {
    if (c == '"') cell += c;
    cell += c;
  }
  cell += '"';
  return cell;
}

std::string_view from_text_cell(std::string_view cell) {
  return cell.substr(cell.starts_with('\'') ? 1 : 0);
}

}  // namespace kasteleyn::io
