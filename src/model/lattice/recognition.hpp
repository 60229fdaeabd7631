#pragma once

#include <optional>
#include <span>
#include <vector>

#include "kasteleyn/lattice.hpp"
#include "model/embedding/adjacency.hpp"

namespace kasteleyn::model {

/// A torus of a built-in lattice among whose bonds all the edges of a graph are found.
struct LatticeFit {
  Lattice lattice;
  std::vector<SiteId> site_of_node;  ///< Empty when node k is site k.
  /// Slot c * cell.bonds.size() + b is bond b of cell c.
  std::vector<std::uint32_t> slot_of_edge;
  std::size_t filled_slots = 0;
  Twist seams = 0;  ///< Those that some edge crosses.

  [[nodiscard]] std::size_t cell_count() const { return std::size_t{lattice.width} * lattice.height; }
  [[nodiscard]] std::size_t site_count() const { return cell_count() * lattice.cell.sites.size(); }
  [[nodiscard]] std::size_t slot_count() const { return cell_count() * lattice.cell.bonds.size(); }
  [[nodiscard]] bool is_complete() const { return filled_slots == slot_count(); }
};

inline Edge renumbered(Edge edge, const std::vector<SiteId>& site_of_node) {
  return site_of_node.empty() ? edge : Edge{site_of_node[edge.a], site_of_node[edge.b]};
}

/// Fits edges to one lattice. Where two bonds join the same sites, the one that crosses no seam is taken.
std::optional<LatticeFit> fit_lattice(const Lattice& lattice, std::span<const Edge> edges,
                                      std::vector<SiteId> site_of_node = {});

/// Finds the lattice with the fewest bonds that fits the given numbering, and of those the one nearest to a
/// square. Its last row may be incomplete.
std::optional<LatticeFit> recognise_lattice(std::uint32_t node_count, std::span<const Edge> edges,
                                            const std::vector<SiteId>& site_of_node = {});

/// A complete square torus with sides from 3 up, in any numbering. Node 0 is the origin, x runs towards its
/// lowest neighbour, and y towards the lowest one at a right angle to that.
std::optional<LatticeFit> recognise_shuffled_torus(std::uint32_t node_count, std::span<const Edge> edges);

}  // namespace kasteleyn::model
