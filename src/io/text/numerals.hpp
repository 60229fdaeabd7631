#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "kasteleyn/number.hpp"

namespace kasteleyn::io {

/// A decimal number as people write it: with a point or a comma, and an exponent marked by E, D or Q, or, as
/// Fortran prints three digits, by its sign alone.
struct Numeral {
  bool negative = false;
  std::string_view whole;
  std::string_view fraction;
  char mark = 0;              ///< '.', ',' or none.
  std::string_view exponent;  ///< Digits, perhaps after a sign.

  /// None if `text` is anything else.
  static std::optional<Numeral> parse(std::string_view text);

  /// Throws InputError for a value beyond the limits of Number.
  [[nodiscard]] Number to_number() const;
  /// None unless the value is a whole number of at most 18 digits.
  [[nodiscard]] std::optional<std::int64_t> to_integer() const;
  /// Whether the mark could as well separate thousands, as in 1,250.
  [[nodiscard]] bool may_be_grouped() const;
};

/// A whole number from 0 up, in any notation of Numeral.
std::optional<std::uint64_t> parse_count(std::string_view text);

}  // namespace kasteleyn::io
