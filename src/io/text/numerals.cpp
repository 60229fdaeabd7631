#include "io/text/numerals.hpp"

#include <charconv>
#include <string>

#include "io/text/characters.hpp"

namespace kasteleyn::io {
namespace {

constexpr std::size_t int64_digits = 18;

std::string_view take_digits(std::string_view& text) {
  std::size_t count = 0;
  while (count < text.size() && is_digit(text[count])) ++count;
  const std::string_view digits = text.substr(0, count);
  text.remove_prefix(count);
  return digits;
}

/// Removes and returns the first character if it is one of `choices`.
char take_one_of(std::string_view& text, std::string_view choices) {
  if (text.empty() || choices.find(text.front()) == std::string_view::npos) return 0;
  const char taken = text.front();
  text.remove_prefix(1);
  return taken;
}

}  // namespace

std::optional<Numeral> Numeral::parse(std::string_view text) {
  Numeral numeral;
  numeral.negative = take_one_of(text, "+-") == '-';
  numeral.whole = take_digits(text);
  numeral.mark = take_one_of(text, ".,");
  numeral.fraction = take_digits(text);
  if (numeral.whole.empty() && numeral.fraction.empty()) return std::nullopt;
  if (text.empty()) return numeral;

  const bool has_letter = take_one_of(text, "eEdDqQ") != 0;
  numeral.exponent = text;
  const bool has_sign = take_one_of(text, "+-") != 0;
  const std::size_t digits = take_digits(text).size();
  const bool is_fortran = has_sign && digits == 3 && numeral.mark == '.';
  if (digits == 0 || !text.empty() || (!has_letter && !is_fortran)) return std::nullopt;
  return numeral;
}

Number Numeral::to_number() const {
  thread_local std::string text;  // Reused, so that a long file costs no allocation for each number.
  text.assign(negative ? 1 : 0, '-').append(whole);
  if (!fraction.empty()) text.append(".").append(fraction);
  if (!exponent.empty()) text.append("e").append(exponent);
  return Number::from_string(text);
}

std::optional<std::int64_t> Numeral::to_integer() const {
  std::int16_t shift = 0;
  const std::string_view power = exponent.substr(exponent.starts_with('+') ? 1 : 0);
  if (!power.empty() && std::from_chars(power.data(), power.data() + power.size(), shift).ec != std::errc{}) {
    return std::nullopt;
  }
  const std::ptrdiff_t point = std::ssize(whole) + shift;
  const std::ptrdiff_t written = std::ssize(whole) + std::ssize(fraction);
  std::int64_t value = 0;
  std::size_t digits = 0;
  for (std::ptrdiff_t place = 0; place < written || (place < point && value != 0); ++place) {
    const auto k = static_cast<std::size_t>(place);
    char digit = '0';
    if (place < written) digit = k < whole.size() ? whole[k] : fraction[k - whole.size()];
    if (value == 0 && digit == '0') continue;
    if (place < point ? ++digits > int64_digits : digit != '0') return std::nullopt;
    if (place < point) value = (10 * value) + (digit - '0');
  }
  return negative ? -value : value;
}

bool Numeral::may_be_grouped() const {
  return !whole.empty() && whole.size() <= 3 && whole.front() != '0' && fraction.size() == 3 &&
         exponent.empty();
}

std::optional<std::uint64_t> parse_count(std::string_view text) {
  const std::optional<Numeral> numeral = Numeral::parse(text);
  const std::optional<std::int64_t> value = numeral ? numeral->to_integer() : std::nullopt;
  if (!value || *value < 0) return std::nullopt;
  return *value;
}

}  // namespace kasteleyn::io
