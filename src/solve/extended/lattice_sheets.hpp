#pragma once

#include <cstdint>
#include <vector>

#include "kasteleyn/lattice.hpp"
#include "model/graph.hpp"
#include "solve/extended/sheet.hpp"
#include "tjoin/graph/layout.hpp"

namespace kasteleyn::solving {

/// Where the bonds and faces of a lattice with a rim lie. Each sheet is cut to the cells in which its bond or
/// face is whole.
struct LatticeSheets {
  /// In place of a face that the rim has cut, which only an odd cell leaves inside its sheet.
  static constexpr std::uint32_t none = model::no_bond;

  /// The graph must be that of a lattice other than the square, and `layout` that of its dual.
  LatticeSheets(const model::Graph& graph, const tjoin::Layout& layout);

  std::vector<Sheet<model::BondId>> bonds;
  std::vector<Sheet<tjoin::NodeId>> faces;  ///< Those with at most four sides, which are single nodes.
};

}  // namespace kasteleyn::solving
