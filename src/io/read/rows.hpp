#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "io/errors.hpp"
#include "io/read/columns.hpp"
#include "io/read/listing.hpp"
#include "io/text/fields.hpp"
#include "io/text/line_reader.hpp"

namespace kasteleyn::io {

/// Ends the refusal of a row with two fields.
constexpr std::string_view unweighted_advice =
    ". An edge list without weights needs a third column, such as 1 on every line, "
    "and for a maximum cut also --convention maxcut";

/// Adds the rows `i j J` of a file to a listing.
class Rows {
 public:
  /// Without `columns`, a row has just these three fields, and any separator.
  Rows(Listing& listing, LineReader& reader, std::optional<Columns> columns);

  /// Takes any row, given without its comment. Throws LineError.
  void add(std::string_view content, std::size_t line);
  /// Takes as many of the reader's next lines as the fast path can.
  void add_plain_lines();
  /// Checks what only the whole file can tell.
  void finish(const Warn& warn) const;

 private:
  void split(std::string_view content);
  LabelKey label(std::string_view text);
  Number value(std::string_view text, std::size_t line);
  void make_room();

  Listing& listing_;
  LineReader& reader_;
  std::optional<Columns> columns_;
  Fields fields_;

  // The first line with each of these, or 0.
  std::size_t point_line_ = 0;
  std::size_t comma_line_ = 0;
  std::size_t unweighted_line_ = 0;
  std::size_t unweighted_count_ = 0;
  bool commas_are_decimal_ = false;  ///< Some comma cannot have separated thousands.
};

}  // namespace kasteleyn::io
