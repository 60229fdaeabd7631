#pragma once

#include <vector>

#include "kasteleyn/lattice.hpp"
#include "model/embedding/rotation.hpp"

namespace kasteleyn::model {

bool is_square(const UnitCell& cell);

/// Where site `site` of cell (x, y) is drawn.
Point position(const UnitCell& cell, std::size_t site, double x, double y);

/// A bond of the cell (x, y) of the infinite lattice.
struct PlacedBond {
  std::uint32_t bond = 0;
  int x = 0;
  int y = 0;
};

/// What a cell's drawing implies.
struct CellTopology {
  /// Throws InputError unless the cell tiles the plane with one connected graph without crossings.
  explicit CellTopology(const UnitCell& cell);

  std::vector<std::vector<Dart>> darts_round_site;
  /// Walks from site 0 to its copies one cell to the right, and one below.
  std::vector<PlacedBond> x_walk;
  std::vector<PlacedBond> y_walk;
};

}  // namespace kasteleyn::model
