#include "campaign/ledger/int256.hpp"

#include <fmt/core.h>

#include <cstdint>

namespace kasteleyn::campaign {

std::optional<Int256> Int256::from_string(std::string_view text) {
  constexpr std::size_t most_digits = 76;
  const bool negative = text.starts_with('-');
  if (negative) text.remove_prefix(1);
  if (text.empty() || text.size() > most_digits) return std::nullopt;
  Int256 value;
  for (const char digit : text) {
    if (digit < '0' || digit > '9') return std::nullopt;
    value = value * 10;
    value += digit - '0';
  }
  return negative ? -value : value;
}

std::string Int256::to_string() const {
  constexpr std::uint64_t group = 1'000'000'000'000'000'000;
  Int256 rest = is_negative() ? -*this : *this;
  std::string last_digits;
  while (rest.high_ != 0) {
    const Half middle = ((rest.high_ % group) << 64) | (rest.low_ >> 64);
    const Half bottom = ((middle % group) << 64) | static_cast<std::uint64_t>(rest.low_);
    rest.high_ /= group;
    rest.low_ = ((middle / group) << 64) | (bottom / group);
    last_digits.insert(0, fmt::format("{:018}", static_cast<std::uint64_t>(bottom % group)));
  }
  return fmt::format("{}{}{}", is_negative() ? "-" : "", rest.low_, last_digits);
}

double Int256::to_double() const {
  const Int256 size = is_negative() ? -*this : *this;
  const double value = (static_cast<double>(size.high_) * 0x1p128) + static_cast<double>(size.low_);
  return is_negative() ? -value : value;
}

Int256 Int256::operator-() const {
  Int256 complement;
  complement.low_ = ~low_;
  complement.high_ = ~high_;
  return complement += 1;
}

Int256 operator*(const Int256& a, const Int256& b) {
  using Half = Int256::Half;
  const Half a0 = static_cast<std::uint64_t>(a.low_);
  const Half b0 = static_cast<std::uint64_t>(b.low_);
  const Half a1 = a.low_ >> 64;
  const Half b1 = b.low_ >> 64;
  const Half first = (a1 * b0) + ((a0 * b0) >> 64);
  const Half second = (a0 * b1) + static_cast<std::uint64_t>(first);
  Int256 product;
  product.low_ = a.low_ * b.low_;
  product.high_ = (a1 * b1) + (first >> 64) + (second >> 64) + (a.low_ * b.high_) + (a.high_ * b.low_);
  return product;
}

}  // namespace kasteleyn::campaign
