#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "kasteleyn/number.hpp"

namespace kasteleyn::base {

/// All that fit.
inline constexpr auto powers_of_five = [] {
  std::array<Int128, 55> powers{1};
  for (std::size_t k = 1; k < powers.size(); ++k) powers[k] = 5 * powers[k - 1];
  return powers;
}();

/// Without a branch, since the signs of couplings are random.
constexpr Int128 magnitude(Int128 value) {
  const Int128 sign = value >> 127;
  return (value ^ sign) - sign;
}

inline Number negated(Number value) {
  value.mantissa = -value.mantissa;
  return value;
}

/// value * 2^exponent
inline Number doubled(Number value, std::int32_t exponent) {
  value.twos += exponent;
  return value;
}

/// The same value with no factor 2 or 5 left in its mantissa.
Number reduced(Number value);

/// 2^twos * 5^fives for exponents from 0 up, if that fits.
std::optional<Int128> power_product(std::int64_t twos, std::int64_t fives);

/// value / 10^exponent, rounded towards 0. The quotient must fit.
Int128 truncated_quotient(const Number& value, std::int32_t exponent);

/// digits * 10^exponent for any number of decimal digits, rounded towards 0 if it must be.
Number from_many_digits(std::string_view digits, std::int32_t exponent);

/// The decimal digits of |mantissa| * 2^twos * 5^fives, for exponents from 0 up.
std::string to_many_digits(const Number& value);

/// A sum of numbers of any sizes, without error.
class ExactSum {
 public:
  ExactSum& operator+=(const Number& value);
  ExactSum& operator-=(const Number& value) { return *this += negated(value); }

  /// Rounded down to 38 digits if no Number holds it.
  [[nodiscard]] Number value() const;

 private:
  /// Mantissas by their twos and fives. One that would overflow gets a successor.
  std::multimap<std::pair<std::int32_t, std::int32_t>, Int128> parts_;
};

}  // namespace kasteleyn::base
