#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>

#include "kasteleyn/disorder.hpp"

namespace kasteleyn::campaign {

/// The distribution of one integer coupling. Its magnitude is also graded into levels, which fit a byte, so
/// that vector instructions take 32 at once, and are few, so that means over them are finite sums.
class CouplingLaw {
 public:
  static constexpr int top_level = 63;

  struct Grader {
    float levels_per_unit;

    /// Never falls as the magnitude grows. The root mean square of an undiluted coupling is at level 24.
    [[nodiscard]] std::uint8_t level(std::int32_t coupling) const {
      const auto scaled = static_cast<std::int32_t>(static_cast<float>(std::abs(coupling)) * levels_per_unit);
      return static_cast<std::uint8_t>(std::min(scaled, top_level));
    }
  };

  /// False for a distribution so narrow that its rounding to integers would show in the means.
  static bool is_known(const Disorder& disorder);
  /// `unit` is the coupling that the integer 1 stands for.
  CouplingLaw(const Disorder& disorder, double unit);

  [[nodiscard]] Grader grader() const { return grader_; }

  /// The probability that a coupling reaches the level.
  [[nodiscard]] double reaches(int level) const { return positive_[level] + negative_[level]; }
  /// The mean of its sign, with 0 for a coupling below the level. The sign of 0 is +1.
  [[nodiscard]] double sign_from(int level) const { return positive_[level] - negative_[level]; }
  [[nodiscard]] double mean() const;
  [[nodiscard]] double mean_magnitude() const;

 private:
  [[nodiscard]] double probability_from(std::int64_t coupling) const;

  Disorder disorder_;  ///< In units of the integer 1.
  Grader grader_;
  std::array<double, top_level + 1> positive_{};
  std::array<double, top_level + 1> negative_{};
};

}  // namespace kasteleyn::campaign
