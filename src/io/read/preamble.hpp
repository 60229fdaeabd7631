#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/read/columns.hpp"
#include "io/read/listing.hpp"
#include "io/text/fields.hpp"

namespace kasteleyn::io {

struct KeptLine {
  std::string text;
  std::size_t number = 0;
};

/// What stands above the first bond: titles, counts, names of columns, and the Spin Glass Server's settings.
struct Preamble {
  std::optional<Declared> spin_count;
  std::optional<Declared> term_count;
  std::optional<Columns> columns;
  bool is_server_file = false;
  std::vector<KeptLine> titles;
  /// The lines that had to be read to find its end, and are rows.
  std::vector<KeptLine> first_rows;
};

class PreambleReader {
 public:
  /// Takes a line without its comment. Returns false once the rows have begun. Throws InputError.
  bool read(std::string_view content, std::size_t line, bool is_matrix_market);
  Preamble finish() &&;

 private:
  bool read_setting(std::string_view content, std::size_t line);
  bool read_counts(std::size_t line, bool is_matrix_market);
  bool read_columns(std::string_view content);
  void demote_held_row();

  /// Until the end, first_rows holds at most a row with names, which a later header shows to be a title.
  Preamble preamble_;
  Fields fields_;
  std::string server_type_;
  std::optional<Declared> server_size_;
};

}  // namespace kasteleyn::io
