#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "transfer/network.hpp"

namespace kasteleyn::transfer {

/// No eliminator holds the tables of a wider order.
constexpr unsigned max_width = 36;

/// An order in which to sum over spins. Summing over one leaves a table with an entry for each state of its
/// scope: the later spins that it is coupled to, directly or through earlier ones.
struct Order {
  /// Held at +1: the anchor, or else a spin that stands for the symmetry between a state and its reverse.
  SiteId held = 0;
  std::vector<SiteId> sites;  ///< All the others; incomplete beyond max_width.
  unsigned width = 0;         ///< The size of the largest scope.
  double work = 0;            ///< The entries of all tables together; infinite beyond max_width.

  [[nodiscard]] bool is_usable() const { return width <= max_width; }
};

/// The best of several sweeps and min-fill orders. It depends on the graph and `useful_work` alone, and takes
/// time in proportion to the graph's size plus a small share of the order's work. A caller with no use for an
/// order of more than `useful_work` says so. That cuts the repeated trials on each piece to about that work.
Order find_order(const Network& network, double useful_work = std::numeric_limits<double>::infinity());

}  // namespace kasteleyn::transfer
