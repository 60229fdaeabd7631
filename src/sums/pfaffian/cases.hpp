#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "sums/pfaffian/surrogate.hpp"

namespace kasteleyn::sums {

/// The states of any weight in a cold ensemble with a handicap, split into cases that have next to none.
///
/// A state of another twist, or one that breaks a tie, differs from all of the ensemble's on some cycle of
/// bonds. Fixing that cycle is therefore rid of it. So the cases are the values that low states take on a few
/// cycles, and exact solves prove that none is missing.
class Cases {
 public:
  /// `frozen` holds bonds on which no state of any weight differs from the ensemble's ground state, and may
  /// be empty. None if there are more than `most_cases`, or the couplings have no digits to spare.
  static std::optional<Cases> find(const model::Instance& instance, const Ensemble& ensemble, Int128 handicap,
                                   const model::BondSet& frozen, double most_cases,
                                   const base::Control& control);

  [[nodiscard]] std::size_t size() const { return cases_.size(); }

  /// For the instance and the ensemble that they were found for.
  [[nodiscard]] Surrogate surrogate(const model::Instance& instance, const Ensemble& ensemble,
                                    std::size_t index, solving::ExtendedSolver& solver,
                                    const base::Control& control) const;

 private:
  class Search;

  struct Case {
    std::vector<Fixing> fixings;  ///< Beside the frozen bonds.
    Int128 strength = 0;          ///< Enough to hold them all.
  };

  std::vector<Fixing> frozen_;
  std::vector<Case> cases_;
};

}  // namespace kasteleyn::sums
