#include "io/read/preamble.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "io/errors.hpp"
#include "io/limits.hpp"
#include "io/text/characters.hpp"
#include "io/text/numerals.hpp"

namespace kasteleyn::io {
namespace {

bool is_numeral(std::string_view text) {
  return Numeral::parse(text).has_value();
}

/// A bond between numbered spins, well formed or not.
bool is_numbered_row(const Fields& fields, std::string_view content) {
  if (std::ranges::any_of(content, is_digit) && std::ranges::none_of(content, is_letter)) return true;
  return is_numeral(fields[0]) && (is_numeral(fields[1]) || fields.size() <= 3);
}

bool is_named_row(const Fields& fields) {
  const std::string value = lower_case(fields[2]);
  const bool has_value =
      is_numeral(value) || value.starts_with('{') || value == "nan" || value == "inf" || value == "-inf";
  return fields.size() == 3 && has_value && !fields[0].ends_with(':') && !fields[1].ends_with(':') &&
         fields[1] != "=";
}

/// The Spin Glass Server's size is the side of a square, except for these types.
int server_dimension(std::string_view type) {
  if (type == "sk") return 1;
  return type == "pm3" || type == "gauss3" ? 3 : 2;
}

}  // namespace

bool PreambleReader::read(std::string_view content, std::size_t line, bool is_matrix_market) {
  if (read_setting(trim(content), line)) return true;
  if (content.starts_with("p qubo ")) {
    throw InputError(
        "this is a qbsolv file; "
        "replace this line by `# vartype=BINARY`, and start comments with `#`, not `c`");
  }
  fields_.split_into(trim(content), 3);
  if (read_counts(line, is_matrix_market) || (!is_named_row(fields_) && read_columns(content))) return true;
  const bool after_header = preamble_.spin_count || preamble_.columns;
  const bool is_sure = after_header || is_numbered_row(fields_, content);
  if (is_sure || is_named_row(fields_) || !preamble_.first_rows.empty()) {
    preamble_.first_rows.push_back({std::string(content), line});
    return !is_sure && preamble_.first_rows.size() == 1;
  }
  if (preamble_.titles.size() == max_title_lines) {
    throw InputError(fmt::format("none of the first {} lines is a bond `i j J`", max_title_lines));
  }
  preamble_.titles.push_back({std::string(trim(content)), line});
  return true;
}

Preamble PreambleReader::finish() && {
  if (server_size_) {
    const double spins = std::pow(static_cast<double>(server_size_->value), server_dimension(server_type_));
    const Declared implied{static_cast<std::uint64_t>(std::min(spins, 1e18)), server_size_->line};
    if (!preamble_.spin_count) preamble_.spin_count = implied;
    preamble_.is_server_file = true;
  }
  return std::move(preamble_);
}

bool PreambleReader::read_setting(std::string_view content, std::size_t line) {
  // Excel's hint at the separator, which the rows show anyway.
  if (content.size() <= 5 && lower_case(content).starts_with("sep=")) return true;
  const std::size_t colon = content.find(':');
  if (colon == std::string_view::npos) return false;
  const std::string key = lower_case(trim(content.substr(0, colon)));
  const std::string_view value = trim(content.substr(colon + 1));
  if (key == "type") {
    server_type_ = lower_case(value);
  } else if (const auto size = parse_count(value); key == "size" && size) {
    server_size_ = {*size, line};
  } else if (key != "name") {
    return false;
  }
  preamble_.is_server_file = true;
  return true;
}

bool PreambleReader::read_counts(std::size_t line, bool is_matrix_market) {
  // Matrix Market gives the number of rows, of columns, and of entries.
  const std::size_t last = is_matrix_market ? 2 : 1;
  if (preamble_.spin_count || preamble_.columns || fields_.size() > last + 1) return false;
  const std::optional<std::uint64_t> spins = parse_count(fields_[0]);
  const std::optional<std::uint64_t> terms = parse_count(fields_[last]);
  if (!spins || (fields_.size() > 1 && !terms)) return false;
  if (is_matrix_market && parse_count(fields_[1]) != spins) throw InputError("the matrix is not square");
  preamble_.spin_count = {*spins, line};
  if (terms) preamble_.term_count = {*terms, line};
  demote_held_row();
  return true;
}

bool PreambleReader::read_columns(std::string_view content) {
  if (preamble_.columns) return false;
  Fields header;
  for (const char separator : {';', '\t', ',', blanks}) {
    header.split(content, separator);
    if (std::optional<Columns> columns = find_columns(header)) {
      preamble_.columns = std::move(columns);
      demote_held_row();
      return true;
    }
  }
  return false;
}

void PreambleReader::demote_held_row() {
  for (KeptLine& row : std::exchange(preamble_.first_rows, {})) preamble_.titles.push_back(std::move(row));
}

}  // namespace kasteleyn::io
