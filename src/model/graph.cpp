#include "model/graph.hpp"

#include <utility>

namespace kasteleyn::model {
namespace {

std::uint32_t plaquette_count(const SquareGrid& grid) {
  return grid.right_bonds_per_row() * grid.down_bond_rows();
}

/// The plaquette whose top left corner is (x, y), where either may be -1. Outer faces follow the plaquettes.
FaceId face_at(const SquareGrid& grid, std::int64_t x, std::int64_t y) {
  if (grid.wraps_x && x < 0) x += grid.width;
  if (grid.wraps_y && y < 0) y += grid.height;
  if (y >= grid.down_bond_rows()) return plaquette_count(grid) + (grid.wraps_x ? 1 : 0);
  if (y < 0 || x < 0 || x >= grid.right_bonds_per_row()) return plaquette_count(grid);
  return static_cast<FaceId>((y * grid.right_bonds_per_row()) + x);
}

Twist twist_if(bool condition, Twist twist) {
  return condition ? twist : Twist{0};
}

}  // namespace

Graph::Graph(const SquareGrid& grid)
    : site_count_(grid.width * grid.height),
      face_count_(plaquette_count(grid) + (grid.wraps_y ? 0 : 1) + (grid.wraps_x && !grid.wraps_y ? 1 : 0)),
      bond_count_(grid.bond_count()),
      is_torus_(grid.wraps_y),
      grid_(grid) {}

Graph::Graph(SiteId site_count, FaceId face_count, std::vector<Bond> bonds, Rotation rotation, bool is_torus,
             std::shared_ptr<const Lattice> lattice)
    : site_count_(site_count),
      face_count_(face_count),
      bond_count_(static_cast<BondId>(bonds.size())),
      is_torus_(is_torus),
      bonds_(std::move(bonds)),
      rotation_(std::move(rotation)),
      lattice_(std::move(lattice)) {}

Graph Graph::without_faces(SiteId site_count, std::vector<Bond> bonds, bool is_torus) {
  Graph graph(site_count, 0, std::move(bonds), {}, is_torus);
  graph.has_faces_ = false;
  return graph;
}

BondId Graph::end_of_run(BondId id) const {
  const BondId first_down = grid_->down_bond(0, 0);
  const std::uint32_t per_row = id < first_down ? grid_->right_bonds_per_row() : grid_->width;
  const std::uint32_t x = (id < first_down ? id : id - first_down) % per_row;
  return x == 0 || x + 1 == per_row ? id + 1 : id + (per_row - 1 - x);
}

Bond Graph::grid_bond(BondId id) const {
  const SquareGrid& grid = *grid_;
  if (id < grid.down_bond(0, 0)) {
    const std::uint32_t x = id % grid.right_bonds_per_row();
    const std::uint32_t y = id / grid.right_bonds_per_row();
    const bool wraps = x + 1 == grid.width;
    return {.from = (y * grid.width) + x,
            .to = (y * grid.width) + (wraps ? 0 : x + 1),
            .left = face_at(grid, x, std::int64_t{y} - 1),
            .right = face_at(grid, x, y),
            .seams = twist_if(wraps, twist_x),
            .cycles = twist_if(is_torus_ && y == 0, twist_x)};
  }
  const SiteId site = id - grid.down_bond(0, 0);
  const std::uint32_t x = site % grid.width;
  const std::uint32_t y = site / grid.width;
  const bool wraps = y + 1 == grid.height;
  return {.from = site,
          .to = wraps ? x : site + grid.width,
          .left = face_at(grid, x, y),
          .right = face_at(grid, std::int64_t{x} - 1, y),
          .seams = twist_if(wraps, twist_y),
          .cycles = twist_if(is_torus_ && x == 0, twist_y)};
}

// The order round a site is right, down, left, up.
Dart Graph::next_in_grid(Dart dart) const {
  const SquareGrid& grid = *grid_;
  const bool is_vertical = dart / 2 >= grid.down_bond(0, 0);
  const BondId index = (dart / 2) - (is_vertical ? grid.down_bond(0, 0) : 0);
  const std::uint32_t per_row = is_vertical ? grid.width : grid.right_bonds_per_row();
  std::uint32_t x = index % per_row;
  std::uint32_t y = index / per_row;
  if (dart % 2 == 1) ++(is_vertical ? y : x);
  if (x == grid.width) x = 0;
  if (y == grid.height) y = 0;
  for (unsigned direction = (2 * (dart % 2)) + (is_vertical ? 1 : 0);;) {
    direction = (direction + 1) % 4;
    if (direction == 0 && x < grid.right_bonds_per_row()) return 2 * grid.right_bond(x, y);
    if (direction == 1 && y < grid.down_bond_rows()) return 2 * grid.down_bond(x, y);
    if (direction == 2 && (x > 0 || grid.wraps_x))
      return (2 * grid.right_bond((x > 0 ? x : grid.width) - 1, y)) + 1;
    if (direction == 3 && (y > 0 || grid.wraps_y))
      return (2 * grid.down_bond(x, (y > 0 ? y : grid.height) - 1)) + 1;
  }
}

}  // namespace kasteleyn::model
