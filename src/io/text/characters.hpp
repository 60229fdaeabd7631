#pragma once

#include <string>
#include <string_view>

/// Character classes and conversions that do not depend on the locale.
namespace kasteleyn::io {

constexpr bool is_digit(char c) {
  return c >= '0' && c <= '9';
}
constexpr bool is_blank(char c) {
  return c == ' ' || c == '\t';
}
constexpr bool is_line_end(char c) {
  return c == '\n' || c == '\r';
}
constexpr bool is_ascii(char c) {
  return static_cast<unsigned char>(c) < 0x80;
}
constexpr bool is_control(char c) {
  return static_cast<unsigned char>(c) < 0x20 || c == 0x7f;
}
/// Whatever lies beyond ASCII counts as a letter.
constexpr bool is_letter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || !is_ascii(c);
}
constexpr bool is_continuation_byte(char c) {
  return (static_cast<unsigned char>(c) & 0xc0U) == 0x80;
}

std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);

void append_utf8(std::string& text, char32_t code);

/// Keeps valid UTF-8, and takes every other byte as Latin-1.
std::string to_utf8(std::string_view bytes);

/// As to_utf8, but also drops byte-order marks, and turns typographic spaces and minus signs and full-width
/// forms into ASCII.
std::string to_plain_text(std::string_view bytes);

}  // namespace kasteleyn::io
