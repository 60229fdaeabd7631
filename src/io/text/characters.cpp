#include "io/text/characters.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace kasteleyn::io {
namespace {

/// Removes the first character of `bytes` and returns it.
char32_t take_character(std::string_view& bytes) {
  constexpr std::array<char32_t, 5> least_code = {0, 0, 0x80, 0x800, 0x10000};
  const auto lead = static_cast<unsigned char>(bytes.front());
  const auto length = static_cast<std::size_t>(std::countl_one(lead));
  if (length >= 2 && length <= 4 && length <= bytes.size()) {
    const std::string_view rest = bytes.substr(1, length - 1);
    char32_t code = lead & (0x7fU >> length);
    for (const char c : rest) code = (code << 6U) | (static_cast<unsigned char>(c) & 0x3fU);
    const bool in_range = code >= least_code[length] && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);
    if (in_range && std::ranges::all_of(rest, is_continuation_byte)) {
      bytes.remove_prefix(length);
      return code;
    }
  }
  bytes.remove_prefix(1);
  return lead;
}

char32_t plain_form(char32_t code) {
  if (code == 0xa0 || (code >= 0x2000 && code <= 0x200a) || code == 0x202f || code == 0x3000) return ' ';
  if (code == 0x2212) return '-';
  if (code >= 0xff01 && code <= 0xff5e) return code - 0xff01 + '!';
  return code;
}

}  // namespace

std::string_view trim(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

void append_utf8(std::string& text, char32_t code) {
  if (code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  unsigned following = 1;
  if (code >= 0x800) following = code < 0x10000 ? 2 : 3;
  text += static_cast<char>((0xff80U >> following) | (code >> (6 * following)));
  while (following-- > 0) text += static_cast<char>(0x80U | ((code >> (6 * following)) & 0x3fU));
}

std::string to_utf8(std::string_view bytes) {
  if (std::ranges::all_of(bytes, [](char c) { return is_ascii(c); })) return std::string(bytes);
  std::string text;
  while (!bytes.empty()) append_utf8(text, take_character(bytes));
  return text;
}

std::string to_plain_text(std::string_view bytes) {
  constexpr char32_t byte_order_mark = 0xfeff;
  constexpr char32_t zero_width_space = 0x200b;
  std::string text;
  while (!bytes.empty()) {
    const char32_t code = take_character(bytes);
    if (code != byte_order_mark && code != zero_width_space) append_utf8(text, plain_form(code));
  }
  return text;
}

}  // namespace kasteleyn::io
