#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "io/text/characters.hpp"
#include "kasteleyn/model.hpp"

namespace kasteleyn::io {

/// The fast path for the lines that programs write: two short integers and a short decimal number. It
/// declines every other line, and reads what it accepts as the general path would.
class PlainRow {
 public:
  /// `start` is that of a line with a line end, and three more bytes may be read after that.
  /// `separator` is ',', ';', or else any blanks.
  PlainRow(const char* start, char separator)
      : at_(start), separator_(is_blank(separator) ? ' ' : separator) {}

  /// Returns the line's end, or null to decline.
  const char* parse(Terms::Term& term) {
    skip_blanks();
    if (!label(term.i) || !gap() || !label(term.j) || !gap() || !value(term.value)) return nullptr;
    skip_blanks();
    return is_line_end(*at_) ? at_ : nullptr;
  }

  [[nodiscard]] bool has_point() const { return has_point_; }

 private:
  bool take(char wanted) {
    if (*at_ != wanted) return false;
    ++at_;
    return true;
  }

  /// 1 or -1. No branch, since random signs cannot be predicted.
  int sign() {
    const int minus = static_cast<int>(*at_ == '-');
    at_ += minus | static_cast<int>(*at_ == '+');
    return 1 - (2 * minus);
  }

  void skip_blanks() {
    while (is_blank(*at_)) ++at_;
  }

  /// Appends the digits to `number`, which may wrap round, and returns their count.
  std::ptrdiff_t digits(std::uint64_t& number) {
    const char* const first = at_;
    for (; is_digit(*at_); ++at_) number = (10 * number) + static_cast<std::uint64_t>(*at_ - '0');
    return at_ - first;
  }

  /// The same for a run that is usually long, four digits at a time in the bytes of a word.
  std::ptrdiff_t many_digits(std::uint64_t& number) {
    const char* const first = at_;
    for (std::uint32_t word = 0; std::endian::native == std::endian::little; at_ += sizeof word) {
      std::memcpy(&word, at_, sizeof word);
      word ^= 0x3030'3030U;
      const bool any_above_nine = ((word | (word + 0x7676'7676U)) & 0x8080'8080U) != 0;
      if (any_above_nine) break;
      const std::uint32_t pairs = ((10 * word) + (word >> 8U)) & 0x00ff'00ffU;
      number = (10'000 * number) + ((pairs * (1 + (100U << 16U))) >> 16U);
    }
    digits(number);
    return at_ - first;
  }

  /// A single tab only, since two could enclose an empty cell.
  bool gap() {
    if (separator_ == ' ' && take('\t')) return true;
    if (!take(separator_)) return false;
    while (*at_ == ' ') ++at_;
    return true;
  }

  bool label(std::uint32_t& key) {
    const bool starts_with_zero = *at_ == '0';
    std::uint64_t number = 0;
    const std::ptrdiff_t count = many_digits(number);
    key = static_cast<std::uint32_t>(number);
    return count == 1 || (count > 1 && count <= 9 && !starts_with_zero);
  }

  bool value(Number& number) {
    const int value_sign = sign();
    std::uint64_t mantissa = 0;
    const std::ptrdiff_t whole = digits(mantissa);
    has_point_ = take('.');
    const std::ptrdiff_t decimals = many_digits(mantissa);
    if (whole == 0 || whole + decimals > 19) return false;
    auto tens = static_cast<std::int32_t>(-decimals);
    if (take('e') || take('E')) {
      const int exponent_sign = sign();
      std::uint64_t exponent = 0;
      const std::ptrdiff_t count = digits(exponent);
      if (count == 0 || count > 2) return false;
      tens += exponent_sign * static_cast<std::int32_t>(exponent);
    }
    number = {value_sign * Int128{mantissa}, tens, tens};
    return true;
  }

  const char* at_;
  char separator_;
  bool has_point_ = false;
};

}  // namespace kasteleyn::io
