#include "kasteleyn/number.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>
#include <limits>

#include "base/arithmetic.hpp"
#include "kasteleyn/error.hpp"

namespace kasteleyn {
namespace {

// The place of the leading digit may range over that of doubles, and a little further down.
constexpr std::int64_t lowest_place = -400;
constexpr std::int64_t highest_place = 308;
/// More digits than any exactly representable number in that range has.
constexpr std::size_t most_digits_read = 2000;

[[noreturn]] void refuse(std::string_view text, std::string_view reason) {
  constexpr std::size_t shown = 60;
  throw InputError(fmt::format("'{}{}' {}", text.substr(0, shown), text.size() > shown ? "..." : "", reason));
}

bool take_minus(std::string_view& rest) {
  const bool minus = rest.starts_with('-');
  if (minus || rest.starts_with('+')) rest.remove_prefix(1);
  return minus;
}

std::string_view take_digits(std::string_view& rest) {
  std::size_t count = 0;
  while (count < rest.size() && rest[count] >= '0' && rest[count] <= '9') ++count;
  const std::string_view digits = rest.substr(0, count);
  rest.remove_prefix(count);
  return digits;
}

/// The digits of `whole` and then `fraction`, read as one integer, times 10^exponent.
struct Decimal {
  bool negative = false;
  std::string_view whole;
  std::string_view fraction;
  std::int64_t exponent = 0;

  [[nodiscard]] std::size_t digit_count() const { return whole.size() + fraction.size(); }

  void trim_zeros() {
    for (; fraction.ends_with('0'); ++exponent) fraction.remove_suffix(1);
    for (; fraction.empty() && whole.ends_with('0'); ++exponent) whole.remove_suffix(1);
    while (whole.starts_with('0')) whole.remove_prefix(1);
    while (whole.empty() && fraction.starts_with('0')) fraction.remove_prefix(1);
  }
};

Decimal split(std::string_view text) {
  constexpr std::int64_t saturated = std::int64_t{1} << 50;
  std::string_view rest = text;
  Decimal decimal;
  decimal.negative = take_minus(rest);
  decimal.whole = take_digits(rest);
  if (rest.starts_with('.')) {
    rest.remove_prefix(1);
    decimal.fraction = take_digits(rest);
  }
  if (rest.starts_with('e') || rest.starts_with('E')) {
    rest.remove_prefix(1);
    const bool minus = take_minus(rest);
    const std::string_view digits = take_digits(rest);
    if (digits.empty()) refuse(text, "is not a number");
    for (const char digit : digits) {
      decimal.exponent = std::min((decimal.exponent * 10) + digit - '0', saturated);
    }
    if (minus) decimal.exponent = -decimal.exponent;
  }
  if (decimal.digit_count() == 0 || !rest.empty()) refuse(text, "is not a number");
  decimal.exponent -= std::ssize(decimal.fraction);
  return decimal;
}

template <class Integer>
Integer digits_value(const Decimal& decimal) {
  Integer value = 0;
  for (const char digit : decimal.whole) value = (value * 10) + static_cast<Integer>(digit - '0');
  for (const char digit : decimal.fraction) value = (value * 10) + static_cast<Integer>(digit - '0');
  return value;
}

Number from_long_decimal(const Decimal& decimal) {
  std::string digits = std::string(decimal.whole).append(decimal.fraction);
  if (digits.size() > most_digits_read) {
    digits.resize(most_digits_read);
    digits.back() = '1';  // Stands for the rest, so that the result is marked as rounded.
  }
  const auto dropped = static_cast<std::int64_t>(decimal.digit_count() - digits.size());
  return base::from_many_digits(digits, static_cast<std::int32_t>(decimal.exponent + dropped));
}

std::string integer_digits(const Number& value) {
  const std::optional<Int128> factor = base::power_product(value.twos, value.fives);
  Int128 product = 0;
  if (!factor || __builtin_mul_overflow(value.mantissa, *factor, &product)) {
    return base::to_many_digits(value);
  }
  std::string digits = fmt::format("{}", product);
  return product < 0 ? digits.substr(1) : digits;
}

}  // namespace

Number Number::from_double(double value) {
  if (!std::isfinite(value)) throw InputError(fmt::format("{} is not a finite number", value));
  if (value == 0) return {};
  constexpr int bits = std::numeric_limits<double>::digits;
  int exponent = 0;
  const auto whole = static_cast<std::int64_t>(std::frexp(value, &exponent) * 0x1p53);
  const int zeros = std::countr_zero(static_cast<std::uint64_t>(whole));
  return {whole >> zeros, exponent - bits + zeros, 0};
}

Number Number::from_string(std::string_view text) {
  Decimal decimal = split(text);
  decimal.trim_zeros();
  const std::size_t count = decimal.digit_count();
  if (count == 0) return {};
  const std::int64_t place = decimal.exponent + static_cast<std::int64_t>(count) - 1;
  if (place < lowest_place || place > highest_place) {
    refuse(text, "is out of range: a number other than 0 must lie between 1e-400 and 1e309 in magnitude");
  }
  if (count > 38) {
    return decimal.negative ? base::negated(from_long_decimal(decimal)) : from_long_decimal(decimal);
  }
  const Int128 size = count <= 19 ? digits_value<std::uint64_t>(decimal) : digits_value<Int128>(decimal);
  const auto tens = static_cast<std::int32_t>(decimal.exponent);
  return {decimal.negative ? -size : size, tens, tens};
}

double Number::to_double() const {
  // One correctly rounded operation on exact operands, far from overflow and underflow.
  constexpr Int128 exact_below = Int128{1} << std::numeric_limits<double>::digits;
  const bool short_mantissa = -exact_below < mantissa && mantissa < exact_below;
  if (std::abs(twos) < 800 && (fives == 0 || (short_mantissa && std::abs(fives) <= 22))) {
    const auto power = static_cast<double>(base::power_product(0, std::abs(fives)).value_or(1));
    const auto value = static_cast<double>(mantissa);
    return std::ldexp(fives < 0 ? value / power : value * power, twos);
  }
  const std::string text = to_string();
  double value = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), value).ec == std::errc{}) return value;
  const bool tiny = text.starts_with("0.") || text.starts_with("-0.");
  return std::copysign(tiny ? 0.0 : std::numeric_limits<double>::infinity(), mantissa < 0 ? -1.0 : 1.0);
}

std::string Number::to_string() const {
  if (mantissa == 0) return "0";
  const std::int32_t tens = std::min({twos, fives, 0});
  std::string text = integer_digits({mantissa, twos - tens, fives - tens});
  auto decimals = static_cast<std::size_t>(-tens);
  for (; decimals > 0 && text.back() == '0'; --decimals) text.pop_back();
  if (decimals > 0) {
    if (text.size() <= decimals) text.insert(0, decimals + 1 - text.size(), '0');
    text.insert(text.size() - decimals, 1, '.');
  }
  if (mantissa < 0) text.insert(0, 1, '-');
  return text;
}

std::strong_ordering operator<=>(const Number& a, const Number& b) {
  if (a.mantissa == 0 || b.mantissa == 0 || (a.mantissa < 0) != (b.mantissa < 0) ||
      (a.twos == b.twos && a.fives == b.fives)) {
    return a.mantissa <=> b.mantissa;
  }
  base::ExactSum difference;
  difference += a;
  difference -= b;
  return difference.value().mantissa <=> 0;
}

}  // namespace kasteleyn
