#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "io/write/output_file.hpp"

namespace kasteleyn::cli {

/// Writes one JSON value to the standard output as it goes, so that no array is held twice, and numbers keep
/// every digit.
class JsonStream {
 public:
  /// `bracket` is '{' or '[', and then '}' or ']'.
  void open(char bracket);
  void close(char bracket);
  JsonStream& key(std::string_view name);

  void text(std::string_view value);
  /// A number, as it is to be written.
  void literal(std::string_view value) {
    begin_value();
    append(value);
  }
  void integer(std::uint64_t value);
  /// null for a value that is not finite.
  void real(double value);
  void boolean(bool value);

  void finish();

 private:
  void begin_value() {
    if (needs_comma_) append(", ");
    needs_comma_ = true;
  }
  void append(std::string_view characters) {
    if (characters.size() > pending_.size() - pending_size_) return write_through(characters);
    std::memcpy(pending_.data() + pending_size_, characters.data(), characters.size());
    pending_size_ += characters.size();
  }
  void write_through(std::string_view characters);

  io::OutputFile out_{"-"};
  std::array<char, 4096> pending_{};  ///< Most values have a few characters, too few for a write() each.
  std::size_t pending_size_ = 0;
  bool needs_comma_ = false;
};

}  // namespace kasteleyn::cli
