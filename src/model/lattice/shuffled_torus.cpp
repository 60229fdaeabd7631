#include <algorithm>
#include <array>
#include <utility>

#include "model/lattice/recognition.hpp"

namespace kasteleyn::model {
namespace {

constexpr std::uint32_t no_node = ~std::uint32_t{0};

using Neighbours = std::array<std::uint32_t, 4>;

bool holds(const Neighbours& nodes, std::uint32_t node) {
  return std::ranges::find(nodes, node) != nodes.end();
}

/// Empty unless every node has exactly four neighbours.
std::vector<Neighbours> four_neighbours(std::uint32_t node_count, std::span<const Edge> edges) {
  if (edges.size() < 2 * std::size_t{node_count}) return {};
  std::vector<Neighbours> all(node_count, {no_node, no_node, no_node, no_node});
  const auto add = [&all](std::uint32_t node, std::uint32_t neighbour) {
    for (std::uint32_t& entry : all[node]) {
      if (entry == no_node) entry = neighbour;
      if (entry == neighbour) return true;
    }
    return false;
  };
  const bool none_more =
      std::ranges::all_of(edges, [&](Edge edge) { return add(edge.a, edge.b) && add(edge.b, edge.a); });
  if (!none_more || std::ranges::any_of(all, [](const Neighbours& nodes) { return holds(nodes, no_node); })) {
    return {};
  }
  return all;
}

/// Lays a graph of degree four out in rows, as if it were a square torus. A wrong guess ends in no_node or in
/// a layout that fit_lattice rejects.
class Unfolder {
 public:
  explicit Unfolder(const std::vector<Neighbours>& neighbours) : neighbours_(neighbours) {}

  /// The straight line from node 0 through `ahead` until it returns; empty if it does not.
  [[nodiscard]] std::vector<std::uint32_t> line(std::uint32_t ahead, std::uint32_t side,
                                                std::uint32_t other_side) const {
    std::vector<std::uint32_t> nodes = {0};
    while (ahead != 0) {
      const std::uint32_t behind = nodes.back();
      side = corner(behind, ahead, side);
      other_side = corner(behind, ahead, other_side);
      if (side == no_node || other_side == no_node || nodes.size() == neighbours_.size()) return {};
      nodes.push_back(ahead);
      ahead = *std::ranges::find_if(neighbours_[ahead], [&](std::uint32_t node) {
        return node != behind && node != side && node != other_side;
      });
    }
    return nodes;
  }

  /// The site of each node, given the first row and column; empty on failure.
  [[nodiscard]] std::vector<SiteId> fill(std::vector<std::uint32_t> row,
                                         std::span<const std::uint32_t> column) const {
    std::vector<SiteId> site_of_node(neighbours_.size(), no_node);
    SiteId site = 0;
    for (std::size_t y = 0; y < column.size(); ++y) {
      std::uint32_t above_left = std::exchange(row[0], column[y]);
      for (std::size_t x = 0; x < row.size(); ++x) {
        if (x > 0 && y > 0) above_left = std::exchange(row[x], corner(above_left, row[x], row[x - 1]));
        if (row[x] == no_node || site_of_node[row[x]] != no_node) return {};
        site_of_node[row[x]] = site++;
      }
    }
    return site_of_node;
  }

 private:
  /// The fourth node of the plaquette with `opposite`, `a` and `b`.
  [[nodiscard]] std::uint32_t corner(std::uint32_t opposite, std::uint32_t a, std::uint32_t b) const {
    for (const std::uint32_t node : neighbours_[a]) {
      if (node != opposite && holds(neighbours_[b], node)) return node;
    }
    return no_node;
  }

  const std::vector<Neighbours>& neighbours_;
};

}  // namespace

std::optional<LatticeFit> recognise_shuffled_torus(std::uint32_t node_count, std::span<const Edge> edges) {
  const std::vector<Neighbours> neighbours = four_neighbours(node_count, edges);
  if (neighbours.empty()) return std::nullopt;
  const Unfolder unfolder(neighbours);
  Neighbours first = neighbours[0];
  std::ranges::sort(first);
  // Which neighbours of node 0 lie to the left, below and above, with the lowest to the right.
  for (const auto [left, down, up] : {std::array{2, 1, 3}, std::array{3, 1, 2}, std::array{1, 2, 3}}) {
    const std::vector<std::uint32_t> row = unfolder.line(first[0], first[down], first[up]);
    const std::vector<std::uint32_t> column = unfolder.line(first[down], first[0], first[left]);
    if (row.size() * column.size() != node_count) continue;
    std::vector<SiteId> site_of_node = unfolder.fill(row, column);
    if (site_of_node.empty()) continue;
    const Lattice lattice{.width = static_cast<std::uint32_t>(row.size()),
                          .height = static_cast<std::uint32_t>(column.size()),
                          .boundary = Boundary::periodic};
    if (auto fit = fit_lattice(lattice, edges, std::move(site_of_node))) return fit;
  }
  return std::nullopt;
}

}  // namespace kasteleyn::model
