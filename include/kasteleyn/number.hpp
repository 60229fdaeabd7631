#pragma once

#include <compare>
#include <cstdint>
#include <string>
#include <string_view>

namespace kasteleyn {

__extension__ using Int128 = __int128;

/// The exact value mantissa * 2^twos * 5^fives, which holds decimal text and doubles alike.
struct Number {
  Int128 mantissa = 0;
  std::int32_t twos = 0;
  std::int32_t fives = 0;
  /// Digits beyond the mantissa's were dropped: the true value is less than 2^twos * 5^fives away.
  bool is_rounded = false;

  static Number from_integer(Int128 value) { return {value, 0, 0}; }
  /// Throws InputError for a NaN or an infinity.
  static Number from_double(double value);
  /// Decimal text such as "-1.25e-3". Throws InputError for anything else, and for a magnitude other than 0
  /// outside 1e-400 to 1e309.
  static Number from_string(std::string_view text);

  /// The nearest double.
  [[nodiscard]] double to_double() const;
  /// Every digit, in fixed-point notation; an integer has no point.
  [[nodiscard]] std::string to_string() const;

  friend std::strong_ordering operator<=>(const Number& a, const Number& b);
  friend bool operator==(const Number& a, const Number& b) { return std::is_eq(a <=> b); }
};

}  // namespace kasteleyn
