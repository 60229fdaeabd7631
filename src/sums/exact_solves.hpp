#pragma once

#include <cmath>
#include <optional>
#include <span>
#include <vector>

#include "solve/branching/frustrated_cycles.hpp"
#include "sums/method.hpp"

/// What the sums ask of the solvers. All of it throws Stopped.
namespace kasteleyn::sums {

/// A proven ground state under the twist, or under the best, among the states that keep the ties.
solving::State solve_exactly(const model::Instance& instance, std::optional<model::Twist> twist,
                             solving::ExtendedSolver& solver, const base::Control& control,
                             std::span<const Tie> ties = {});

/// Finds what keeps a state out of an ensemble with one twist: a cycle of bonds, and perhaps ties, on which
/// it differs from every state of the ensemble.
class Contradictions {
 public:
  using Penalty = solving::FrustratedCycles::Penalty;

  Contradictions(const model::Instance& instance, const Ensemble& ensemble);
  Contradictions(const Contradictions&) = delete;
  Contradictions& operator=(const Contradictions&) = delete;
  ~Contradictions() = default;

  /// The bonds of such a cycle with a small total penalty, near a site if one is given. None for a state of
  /// the ensemble.
  std::optional<std::vector<model::BondId>> find(const solving::State& state, std::vector<Penalty> penalties,
                                                 std::optional<model::SiteId> near = {});

 private:
  const model::Graph& graph_;
  model::Twist twist_;
  transfer::Network network_;  ///< The graph's bonds, and then the ties.
  solving::FrustratedCycles cycles_;
};

/// False only for a correlation that is further from 1 and -1 than its error could take it.
inline bool may_be_rigid(double correlation) {
  return std::abs(correlation) > 1 - 1e-6;
}

/// Whether two sites have this product in all states of a zero-temperature ensemble, on any graph.
bool is_rigid_pair(const model::Instance& instance, const Ensemble& ensemble, const Tie& pair,
                   const base::Control& control);

}  // namespace kasteleyn::sums
