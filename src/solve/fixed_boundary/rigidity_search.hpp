#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "solve/fixed_boundary/search_context.hpp"

namespace kasteleyn::solving {

/// Branch and bound for one twist, quick when a wall costs little.
///
/// At each node the relaxed optimum has another twist, so a state of the wanted one changes some bond of any
/// loop that crosses the wall between them. A bond is rigid if no state below the cutoff changes it, and
/// flexible if a known cycle does. A loop of rigid bonds closes the node. The search steers a loop round the
/// flexible bonds, probes the untested ones on it, and branches on the flexible ones that it cannot avoid.
/// Only rigidity is part of the proof; all else guides.
class RigiditySearch {
 public:
  /// Looks only for states that cost less than `ceiling`. `known` holds the cheap cycles that any search has
  /// met so far, and receives more.
  RigiditySearch(SearchContext& context, model::Twist wanted, Int128 ceiling, std::vector<Cycle>& known);
  RigiditySearch(const RigiditySearch&) = delete;
  RigiditySearch& operator=(const RigiditySearch&) = delete;
  ~RigiditySearch();

  /// Does at most a few solves' work. False when the search is over and has raised the twist's bound.
  bool advance();

  /// Relaxation::work, and the search's own in the same units.
  [[nodiscard]] std::uint64_t work() const { return relaxation_.work() + (passes_ * rigid_.size() / 2); }

 private:
  /// A child node, which changes one bond of its parent's optimum.
  struct Branch {
    model::BondId bond;
    bool broken_in_parent;
    std::size_t rigid_in_parent;  ///< The length of the trail.
    model::SiteId anchor;
  };

  [[nodiscard]] Int128 cutoff() const;
  bool survey();
  void assess_slack();
  void assess_known_cycles();
  bool assess(const Cycle& cycle);
  void mark_rigid(model::BondId bond);
  void fix_as_it_is(model::BondId bond);
  bool follow_loop();
  void probe(model::BondId bond);
  void branch(model::BondId bond);
  bool close_node();

  SearchContext& context_;
  Relaxation& relaxation_;
  model::Twist wanted_;
  Int128 ceiling_;
  std::vector<Cycle>& known_;
  std::size_t known_limit_;   ///< Cycles that no longer apply are dropped when there are more than this.
  std::uint64_t passes_ = 0;  ///< Over all bonds.

  std::vector<Branch> branches_;
  /// The relaxation is told of rigid bonds only when they are on a loop: below the cutoff it cannot matter.
  model::BondSet rigid_;
  std::vector<model::BondId> trail_;  ///< The bonds found rigid, oldest first.

  // These describe the current node once it is surveyed.
  bool surveyed_ = false;
  Solution optimum_;
  Int128 gap_ = 0;                              ///< From the optimum's cost to the cutoff.
  std::vector<LoopFinder::Penalty> penalties_;  ///< 0 for a rigid bond, and high for a flexible one.
  model::SiteId anchor_ = 0;                    ///< Where the next search for a loop starts.
  std::vector<model::BondId> untested_;         ///< On the loop, and still to be probed.
  unsigned setbacks_ = 0;                       ///< The probes on the loop that found a flexible bond.
};

}  // namespace kasteleyn::solving
