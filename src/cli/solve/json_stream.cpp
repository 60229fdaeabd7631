#include "cli/solve/json_stream.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

#include "io/text/characters.hpp"

namespace kasteleyn::cli {

void JsonStream::open(char bracket) {
  literal({&bracket, 1});
  needs_comma_ = false;
}

void JsonStream::close(char bracket) {
  append({&bracket, 1});
  needs_comma_ = true;
}

JsonStream& JsonStream::key(std::string_view name) {
  text(name);
  append(": ");
  needs_comma_ = false;
  return *this;
}

void JsonStream::text(std::string_view value) {
  const auto is_plain = [](char c) { return io::is_ascii(c) && !io::is_control(c) && c != '"' && c != '\\'; };
  if (std::ranges::all_of(value, is_plain)) {
    begin_value();
    append("\"");
    append(value);
    append("\"");
    return;
  }
  std::string quoted = "\"";
  for (const char c : io::to_utf8(value)) {
    if (c == '"' || c == '\\') quoted += '\\';
    if (io::is_control(c)) {
      quoted += fmt::format("\\u{:04x}", static_cast<int>(c));
    } else {
      quoted += c;
    }
  }
  literal(quoted += '"');
}

void JsonStream::write_through(std::string_view characters) {
  out_.write({pending_.data(), std::exchange(pending_size_, 0)});
  out_.write(characters);
}

void JsonStream::integer(std::uint64_t value) {
  const fmt::format_int digits(value);
  literal({digits.data(), digits.size()});
}

void JsonStream::real(double value) {
  literal(std::isfinite(value) ? fmt::format("{}", value) : "null");
}

void JsonStream::boolean(bool value) {
  literal(value ? "true" : "false");
}

void JsonStream::finish() {
  write_through("\n");
  out_.commit();
}

}  // namespace kasteleyn::cli
