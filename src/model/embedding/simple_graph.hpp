#pragma once

#include <span>
#include <vector>

#include "model/embedding/adjacency.hpp"

namespace kasteleyn::model {

/// A graph without loops, renumbered breadth first so that neighbours lie close in memory, and with parallel
/// edges merged. Isolated nodes come last.
struct SimpleGraph {
  SimpleGraph(std::uint32_t node_count, std::span<const Edge> edges);

  std::vector<SiteId> site_of_node;
  SiteId joined_count = 0;        ///< The sites that are not isolated.
  std::uint32_t piece_count = 0;  ///< Among those.
  std::vector<Edge> bonds;        ///< With a < b, in order of a.
  std::vector<BondId> bond_of_edge;
};

}  // namespace kasteleyn::model
