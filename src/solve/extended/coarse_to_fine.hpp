#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "base/control.hpp"
#include "model/couplings.hpp"
#include "model/graph.hpp"
#include "solve/extended/lattice_sheets.hpp"
#include "tjoin/graph/layout.hpp"

namespace kasteleyn::solving {

/// Guesses the radii on a lattice with a rim, where nearly all faces are frustrated and all couplings are of
/// nearly one size. The rim then tilts the radii from one side to the other, and a solve that starts without
/// that tilt needs hundreds of paths right across.
///
/// The tilt depends on the spread of the couplings times the lattice's side. So a lattice of half the side,
/// with twice the spread, has the same. That one is solved first, from the guess of a yet smaller one.
class CoarseToFine {
 public:
  /// Radii for each face of the cell, or for each bond the excess of its weight over 1. The unit is a light
  /// coupling.
  using Sheets = std::vector<Sheet<float>>;

  /// Both are those of the solves, and must outlive it. The smaller lattices are made when first needed.
  CoarseToFine(const model::Graph& graph, const tjoin::Layout& layout) : graph_(&graph), layout_(&layout) {}

  /// For each node of the layout, in doubled couplings. Empty for a sample of any other kind, or if stopped.
  std::vector<float> guess(const model::Couplings& couplings, std::span<const std::uint8_t> is_terminal,
                           const base::Control& control);

 private:
  struct Level {
    Lattice lattice;
    std::shared_ptr<const tjoin::Layout> layout;
    LatticeSheets sheets;
  };

  /// Level 0 is the given lattice. False if there is none so small.
  bool has_level(std::size_t index);
  /// Halves the lattice until it is small, or its deviations are wide.
  std::vector<Sheets> excesses_by_level(Sheets finest, double deviation, const base::Control& control);

  const model::Graph* graph_;
  const tjoin::Layout* layout_;
  std::vector<Level> levels_;
};

}  // namespace kasteleyn::solving
