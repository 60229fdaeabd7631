#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <utility>
#include <variant>
#include <vector>

#include "base/parallel.hpp"
#include "model/couplings.hpp"
#include "model/graph.hpp"
#include "tjoin/graph/grid_graph.hpp"

namespace kasteleyn::solving {

/// The dual of a square lattice as the engine's grid. Node (x, y) is the plaquette whose top left corner is
/// site (x, y), so its north edge crosses the bond to the right of that site and its west edge the bond
/// below. An outer face is a ring of nodes joined by edges of length 0. A cylinder has two, and one more row.
class DualGrid {
 public:
  explicit DualGrid(const model::SquareGrid& grid)
      : grid_(grid), rows_(grid.height + (grid.wraps_x && !grid.wraps_y ? 1 : 0)) {}

  [[nodiscard]] tjoin::NodeId node_count() const { return grid_.width * rows_; }

  [[nodiscard]] tjoin::NodeId node_of(model::FaceId face) const {
    const std::uint32_t columns = grid_.right_bonds_per_row();
    const std::uint32_t plaquettes = columns * grid_.down_bond_rows();
    if (face < plaquettes) return (face / columns * grid_.width) + (face % columns);
    return (rows_ - 1 - (face - plaquettes)) * grid_.width;
  }

  /// A torus numbers its bonds as the grid does its edges, so the engine can read the couplings in place.
  template <class Length>
  [[nodiscard]] bool lends(const model::Couplings& couplings) const {
    return grid_.wraps_y && std::holds_alternative<std::vector<tjoin::SignedWeight<Length>>>(couplings);
  }

  /// The graph may refer to the couplings afterwards.
  template <class Length>
  void build(const model::Couplings& couplings, tjoin::GridGraph<Length>& graph,
             std::span<std::uint8_t> is_terminal, unsigned threads) const {
    using Weight = tjoin::SignedWeight<Length>;
    graph.reset(grid_.width, rows_);
    if (lends<Length>(couplings)) graph.borrow_weights(std::get<std::vector<Weight>>(couplings));
    const std::span<Weight> copies = lends<Length>(couplings) ? std::span<Weight>() : graph.own_weights();
    base::parallel_blocks(rows_, grid_.width, threads, [&](std::size_t first, std::size_t end) {
      std::visit(
          [&](const auto& values) {
            for (auto y = static_cast<std::uint32_t>(first); y < end; ++y) {
              if (!copies.empty()) copy_row(std::span(values), y, copies, tjoin::GridGraph<Length>::missing);
              mark_frustration(std::span(values), y, &is_terminal[std::size_t{y} * grid_.width]);
            }
          },
          couplings);
    });
    if (!grid_.wraps_y) gather_outer_faces(is_terminal);
  }

  /// Renumbers a set of the grid's edges as a set of bonds.
  void to_bonds(model::BondSet& edges) const {
    if (!grid_.wraps_y) {
      const auto move = [&edges](std::size_t from, std::size_t count, std::size_t to) {
        std::memmove(edges.data() + to, edges.data() + from, count);
      };
      for (std::uint32_t y = 0; y < grid_.height; ++y) {
        move(std::size_t{y} * grid_.width, grid_.right_bonds_per_row(), grid_.right_bond(0, y));
      }
      move(node_count(), std::size_t{grid_.down_bond_rows()} * grid_.width, grid_.down_bond(0, 0));
    }
    edges.resize(grid_.bond_count());
  }

 private:
  template <class Coupling>
  [[nodiscard]] std::span<const Coupling> right_row(std::span<const Coupling> couplings,
                                                    std::uint32_t y) const {
    if (y >= grid_.height) return {};
    return couplings.subspan(grid_.right_bond(0, y), grid_.right_bonds_per_row());
  }

  template <class Coupling>
  [[nodiscard]] std::span<const Coupling> down_row(std::span<const Coupling> couplings,
                                                   std::uint32_t y) const {
    if (y >= grid_.down_bond_rows()) return {};
    return couplings.subspan(grid_.down_bond(0, y), grid_.width);
  }

  template <class Coupling, class Weight>
  void copy_row(std::span<const Coupling> couplings, std::uint32_t y, std::span<Weight> weights,
                Weight missing) const {
    const auto copy = [&](std::span<const Coupling> bonds, std::size_t first, Weight rest) {
      const std::span<Weight> row = weights.subspan(first + (std::size_t{y} * grid_.width), grid_.width);
      std::fill(std::ranges::copy(bonds, row.begin()).out, row.end(), rest);
    };
    copy(right_row(couplings, y), 0, y == grid_.height ? missing : 0);
    copy(down_row(couplings, y), node_count(), 0);
  }

  template <class Coupling>
  void mark_frustration(std::span<const Coupling> couplings, std::uint32_t y,
                        std::uint8_t* __restrict row) const {
    const auto above = right_row(couplings, y);
    const auto below = right_row(couplings, y + 1 == rows_ ? 0 : y + 1);
    const auto sides = down_row(couplings, y);
    const std::size_t width = grid_.width;
    const std::size_t inner = sides.empty() ? 0 : width - 1;
    for (std::size_t x = 0; x < inner; ++x) row[x] = (above[x] ^ below[x] ^ sides[x] ^ sides[x + 1]) < 0;
    const auto at = [](std::span<const Coupling> bonds, std::size_t x) {
      return x < bonds.size() ? bonds[x] : 0;
    };
    for (std::size_t x = inner; x < width; ++x)
      row[x] = (at(above, x) ^ at(below, x) ^ at(sides, x) ^ at(sides, 0)) < 0;
  }

  /// Leaves at most one terminal in each ring, at the node that stands for the face.
  void gather_outer_faces(std::span<std::uint8_t> is_terminal) const {
    for (std::uint32_t y = grid_.height - 1; y < rows_; ++y) {
      const auto ring = is_terminal.subspan(std::size_t{y} * grid_.width, grid_.width);
      for (std::uint8_t& node : ring.subspan(1)) ring[0] ^= std::exchange(node, 0);
      if (grid_.wraps_x) continue;
      for (std::size_t row = 1; row < rows_; ++row)
        ring[0] ^= std::exchange(is_terminal[(row * grid_.width) - 1], 0);
    }
  }

  model::SquareGrid grid_;
  std::uint32_t rows_;
};

}  // namespace kasteleyn::solving
