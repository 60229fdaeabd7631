#pragma once

#include <array>
#include <span>

#include "solve/extended/relaxation.hpp"
#include "solve/fixed_boundary/torus.hpp"

namespace kasteleyn::solving {

/// The best state known under each twist, and a bound on how much better one could be.
class Incumbents {
 public:
  /// Reads the couplings now; the relaxation's may change later.
  Incumbents(const Torus& torus, const Relaxation& relaxation);

  /// Whether any state of this twist is known. The next four functions need one.
  [[nodiscard]] bool has(model::Twist twist) const { return !best_[twist].broken.empty(); }
  [[nodiscard]] const Solution& best(model::Twist twist) const { return best_[twist]; }
  /// Every better state of this twist costs less than this.
  [[nodiscard]] Int128 cutoff(model::Twist twist) const { return best_[twist].cost - step_ + 1; }
  [[nodiscard]] Int128 lower_bound(model::Twist twist) const;
  [[nodiscard]] bool is_proven(model::Twist twist) const { return bounds_[twist] >= cutoff(twist); }

  /// What changing these bonds adds to the cost of a state.
  [[nodiscard]] Int128 weight(const Solution& state, model::BondId bond) const {
    return state.broken[bond] ? -strengths_[bond] : strengths_[bond];
  }
  [[nodiscard]] Int128 weight(const Solution& state, std::span<const model::BondId> bonds) const;
  [[nodiscard]] Int128 total_strength() const { return total_strength_; }
  [[nodiscard]] Int128 step() const { return step_; }
  [[nodiscard]] Int128 mean_strength() const { return mean_strength_; }

  /// A sample is stiff if its best wall costs more than this many average bonds.
  static constexpr int stiff_gap = 4;
  [[nodiscard]] bool is_stiff(Int128 gap) const { return gap / stiff_gap > mean_strength_; }

  /// Keeps the state that differs from `state` in `bonds` if it is the best of its twist, and says so.
  bool offer(const Solution& state, std::span<const model::BondId> bonds = {});
  /// No state of this twist costs less than the smaller of `bound` and the best cost.
  void raise_bound(model::Twist twist, Int128 bound);
  /// Takes over the better states and the higher bounds of a copy.
  void learn_from(const Incumbents& other);

 private:
  const Torus& torus_;
  std::vector<Int128> strengths_;  ///< |J|
  Int128 total_strength_ = 0;
  Int128 mean_strength_ = 0;  ///< Of those that are not 0.
  Int128 step_ = 1;           ///< Costs under one twist differ by multiples of this.
  std::array<Solution, twist_count> best_;
  std::array<Int128, twist_count> bounds_{};
};

}  // namespace kasteleyn::solving
