#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "sums/matrix/kasteleyn_matrix.hpp"
#include "sums/method.hpp"

namespace kasteleyn::sums {

/// An instance with its extended ground state, whose dual solution guides every elimination.
struct GuidedProblem {
  /// Throws Stopped. `needs_dissection` says that the plain form will probably be used.
  GuidedProblem(const model::Instance& given, Workspace& workspace, const base::Control& control,
                bool needs_dissection = false);

  /// 2 |J|, summed over the bonds that a state of this energy breaks.
  [[nodiscard]] Int128 cost_of(Int128 energy) const { return energy + total_coupling; }

  /// Whether the extended ground state is among the states of a twist, or of all, that keep the ties.
  [[nodiscard]] bool has_extended_state(std::optional<model::Twist> twist, std::span<const Tie> ties) const {
    return twist.value_or(extended.twist) == extended.twist && keeps_ties(extended, ties);
  }

  const model::Instance& instance;
  std::shared_ptr<CityPlan> plan;
  solving::State extended;
  tjoin::Certificate dual_solution;
  Int128 total_coupling = 0;  ///< Of the magnitudes.
  Int128 largest_coupling = 0;
  /// Planar pieces, isolated sites among them, each of which can be flipped as a whole.
  std::uint32_t piece_count = 0;
};

/// The lowest site of each site's piece.
std::vector<model::SiteId> piece_roots(const model::Graph& graph);

}  // namespace kasteleyn::sums
