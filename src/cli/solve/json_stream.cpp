#include "cli/solve/json_stream.hpp"

#include <fmt/format.h>

#include <cmath>
#include <string>

#include "io/text/characters.hpp"

namespace kasteleyn::cli {

void JsonStream::open(char bracket) {
  literal({&bracket, 1});
  needs_comma_ = false;
}

void JsonStream::close(char bracket) {
  out_.write({&bracket, 1});
  needs_comma_ = true;
}

JsonStream& JsonStream::key(std::string_view name) {
  text(name);
  out_.write(": ");
  needs_comma_ = false;
  return *this;
}

void JsonStream::text(std::string_view value) {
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

void JsonStream::literal(std::string_view value) {
  if (needs_comma_) out_.write(", ");
  out_.write(value);
  needs_comma_ = true;
}

void JsonStream::integer(std::uint64_t value) {
  literal(fmt::format_int(value).c_str());
}

void JsonStream::real(double value) {
  literal(std::isfinite(value) ? fmt::format("{}", value) : "null");
}

void JsonStream::boolean(bool value) {
  literal(value ? "true" : "false");
}

void JsonStream::finish() {
  out_.write("\n");
  out_.commit();
}

}  // namespace kasteleyn::cli
