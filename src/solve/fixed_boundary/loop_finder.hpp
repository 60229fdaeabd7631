#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "solve/fixed_boundary/torus.hpp"

namespace kasteleyn::solving {

/// A simple closed path of bonds round the torus.
struct WindingLoop {
  std::vector<model::BondId> bonds;
  model::Twist seams = 0;        ///< Never 0.
  model::SiteId first_site = 0;  ///< Where the bonds start, and end.
  model::SiteId far_site = 0;    ///< On the loop, opposite the root.
};

/// The shortest loop, and the shortest that winds another way.
using Frame = std::array<WindingLoop, 2>;

/// Which sums of seams a loop may have.
using Windings = std::array<bool, twist_count>;

/// The loops that cross every wall which changes the twist by `change`.
constexpr Windings across_walls(model::Twist change) {
  return {false, model::negates(change, 1), model::negates(change, 2), model::negates(change, 3)};
}

/// Finds winding loops of small total penalty, by Dijkstra's algorithm on buckets.
class LoopFinder {
 public:
  /// What it costs a loop to take in a bond. Callers steer the loop with it, and no proof depends on it.
  using Penalty = std::uint8_t;

  explicit LoopFinder(const Torus& torus);

  /// The cheapest closed walk through `root`, less its way to the loop and back. At least two of the three
  /// windings must be allowed.
  WindingLoop find(model::SiteId root, const Windings& allowed, std::span<const Penalty> penalties);
  /// The frame with the fewest bonds near `root`. On a square lattice, that is its row and its column.
  Frame frame_at(model::SiteId root);

 private:
  static constexpr std::uint64_t unreached = UINT64_MAX;

  struct Visit {
    std::uint64_t distance = unreached;
    model::SiteId parent = 0;
    model::BondId bond = 0;  ///< To the parent.
    model::Twist seams = 0;  ///< Summed from the root.
    bool settled = false;
  };
  /// The bond that closes a loop in the tree of shortest paths.
  struct Closure {
    std::uint64_t length = unreached;
    model::SiteId site = 0;
    model::Incidence::Step step{};
  };

  void settle(model::SiteId site, const Windings& allowed, std::span<const Penalty> penalties, Closure& best);
  [[nodiscard]] std::vector<model::BondId> path_to_root(model::SiteId site) const;

  const Torus& torus_;
  std::vector<Visit> visits_;
  std::array<std::vector<model::SiteId>, 256> buckets_;  ///< By distance, modulo their number.
  std::size_t queued_ = 0;
};

}  // namespace kasteleyn::solving
