#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "kasteleyn/number.hpp"

namespace kasteleyn::campaign {

/// A two's complement integer, wide enough for exact sums of squared energies and of the eighth power of a
/// sum of spins. It is trivially copyable, so that ranks can exchange it as bytes.
class Int256 {
 public:
  Int256() = default;
  // NOLINTNEXTLINE(google-explicit-constructor): widening loses nothing.
  Int256(Int128 value) : low_(static_cast<Half>(value)), high_(value < 0 ? ~Half{0} : 0) {}

  /// From decimal digits with an optional minus sign.
  static std::optional<Int256> from_string(std::string_view text);
  [[nodiscard]] std::string to_string() const;
  [[nodiscard]] double to_double() const;

  Int256& operator+=(const Int256& other) {
    low_ += other.low_;
    high_ += other.high_ + (low_ < other.low_ ? 1 : 0);
    return *this;
  }
  Int256 operator-() const;
  friend Int256 operator-(Int256 a, const Int256& b) { return a += -b; }
  friend Int256 operator*(const Int256& a, const Int256& b);
  friend bool operator==(const Int256&, const Int256&) = default;

 private:
  __extension__ using Half = unsigned __int128;

  [[nodiscard]] bool is_negative() const { return (high_ >> 127) != 0; }

  Half low_ = 0;
  Half high_ = 0;
};

}  // namespace kasteleyn::campaign
