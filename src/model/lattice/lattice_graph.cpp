#include "model/lattice/lattice_graph.hpp"

#include <fmt/format.h>

#include "base/memory.hpp"
#include "kasteleyn/error.hpp"
#include "model/embedding/rotation.hpp"
#include "model/lattice/unit_cell.hpp"
#include "model/limits.hpp"

namespace kasteleyn::model {
namespace {

/// A coordinate brought back into a side.
struct Wrapped {
  Wrapped(std::int64_t coordinate, std::int64_t length) : at(coordinate) {
    for (; at < 0; ++turns) at += length;
    for (; at >= length; ++turns) at -= length;
  }

  std::int64_t at;
  unsigned turns = 0;
};

SquareGrid grid_of(const Lattice& lattice) {
  return {.width = lattice.width,
          .height = lattice.height,
          .wraps_x = lattice.boundary != Boundary::open,
          .wraps_y = is_torus(lattice.boundary)};
}

/// Repeats a unit cell.
class Tiling {
 public:
  explicit Tiling(const Lattice& lattice)
      : lattice_(std::make_shared<const Lattice>(lattice)),
        cell_(lattice.cell),
        topology_(cell_),
        width_(lattice.width),
        height_(lattice.height),
        is_torus_(is_torus(lattice.boundary)),
        bond_ids_(bond_ids(lattice)) {}

  Graph build() && {
    const auto cells = static_cast<std::size_t>(width_ * height_);
    bonds_.reserve(cells * cell_.bonds.size());

    for_each_cell([&](std::int64_t x, std::int64_t y) { add_bonds(x, y); });
    Rotation rotation(2 * bonds_.size());
    for_each_cell([&](std::int64_t x, std::int64_t y) { link_sites(x, y, rotation); });
    const FaceId face_count = trace_faces(rotation, bonds_);
    if (is_torus_) mark_cycles();
    return {static_cast<SiteId>(cells * cell_.sites.size()),
            face_count,
            std::move(bonds_),
            std::move(rotation),
            is_torus_,
            lattice_};
  }

 private:
  template <class Visit>
  void for_each_cell(Visit visit) const {
    for (std::int64_t y = 0; y < height_; ++y) {
      for (std::int64_t x = 0; x < width_; ++x) visit(x, y);
    }
  }

  [[nodiscard]] std::size_t cell_at(std::int64_t x, std::int64_t y) const {
    return static_cast<std::size_t>((Wrapped(y, height_).at * width_) + Wrapped(x, width_).at);
  }

  [[nodiscard]] SiteId site_at(std::uint32_t site, std::int64_t x, std::int64_t y) const {
    return static_cast<SiteId>((cell_at(x, y) * cell_.sites.size()) + site);
  }

  [[nodiscard]] BondId bond_at(std::uint32_t bond, std::int64_t x, std::int64_t y) const {
    return bond_ids_[(cell_at(x, y) * cell_.bonds.size()) + bond];
  }

  void add_bonds(std::int64_t x, std::int64_t y) {
    for (std::uint32_t bond = 0; bond < cell_.bonds.size(); ++bond) {
      if (bond_at(bond, x, y) == no_bond) continue;
      const auto& [from, to, dx, dy] = cell_.bonds[bond];
      const unsigned x_turns = Wrapped(x + dx, width_).turns;
      const unsigned y_turns = Wrapped(y + dy, height_).turns;
      bonds_.push_back({.from = site_at(from, x, y),
                        .to = site_at(to, x + dx, y + dy),
                        .seams = static_cast<Twist>((x_turns % 2 * twist_x) | (y_turns % 2 * twist_y))});
    }
  }

  void link_sites(std::int64_t x, std::int64_t y, Rotation& rotation) {
    for (const std::vector<Dart>& cell_darts : topology_.darts_round_site) {
      darts_.clear();
      for (const Dart dart : cell_darts) {
        const UnitCell::Bond& bond = cell_.bonds[dart / 2];
        const BondId id =
            dart % 2 == 0 ? bond_at(dart / 2, x, y) : bond_at(dart / 2, x - bond.dx, y - bond.dy);
        if (id != no_bond) darts_.push_back((2 * id) + (dart % 2));
      }
      link_darts(darts_, rotation);
    }
  }

  void mark_cycles() {
    for (std::int64_t x = 0; x < width_; ++x) {
      for (const PlacedBond& step : topology_.x_walk) {
        bonds_[bond_at(step.bond, x + step.x, step.y)].cycles ^= twist_x;
      }
    }
    for (std::int64_t y = 0; y < height_; ++y) {
      for (const PlacedBond& step : topology_.y_walk) {
        bonds_[bond_at(step.bond, step.x, y + step.y)].cycles ^= twist_y;
      }
    }
  }

  std::shared_ptr<const Lattice> lattice_;
  const UnitCell& cell_;
  CellTopology topology_;
  std::int64_t width_;
  std::int64_t height_;
  bool is_torus_;
  std::vector<BondId> bond_ids_;
  std::vector<Bond> bonds_;
  std::vector<Dart> darts_;
};

void check_size(const Lattice& lattice) {
  if (lattice.width == 0 || lattice.height == 0) {
    throw InputError(
        fmt::format("a lattice must be at least 1 x 1, not {} x {}", lattice.width, lattice.height));
  }
  if (lattice.boundary == Boundary::planar || lattice.boundary == Boundary::none) {
    throw InputError(fmt::format(
        "the boundary '{}' is for graphs given by their bonds; for a lattice choose 'open' or 'cylinder'",
        to_string(lattice.boundary)));
  }
  const std::string what =
      fmt::format("a {} lattice of {} x {}", lattice.cell.name, lattice.width, lattice.height);
  const double cells = static_cast<double>(lattice.width) * lattice.height;
  const double sites = cells * static_cast<double>(lattice.cell.sites.size());
  const double bonds = cells * static_cast<double>(lattice.cell.bonds.size());
  require_within_limits(sites, bonds, what);
  const double per_site = is_torus(lattice.boundary) ? torus_bytes_per_site : grid_bytes_per_site;
  const double bytes = is_square(lattice.cell) ? sites * per_site : bonds * graph_bytes_per_bond;
  base::require_memory(static_cast<std::uint64_t>(bytes), what);
}

}  // namespace

Graph lattice_graph(const Lattice& lattice) {
  check_size(lattice);
  return is_square(lattice.cell) ? Graph(grid_of(lattice)) : Tiling(lattice).build();
}

std::vector<BondId> bond_ids(const Lattice& lattice) {
  const SquareGrid grid = grid_of(lattice);
  std::vector<BondId> ids;
  ids.reserve(lattice.cell.bonds.size() * grid.width * grid.height);
  BondId next = 0;
  for (std::int64_t y = 0; y < grid.height; ++y) {
    for (std::int64_t x = 0; x < grid.width; ++x) {
      for (const UnitCell::Bond& bond : lattice.cell.bonds) {
        const bool exists = (grid.wraps_x || Wrapped(x + bond.dx, grid.width).turns == 0) &&
                            (grid.wraps_y || Wrapped(y + bond.dy, grid.height).turns == 0);
        ids.push_back(exists ? next++ : no_bond);
      }
    }
  }
  return ids;
}

std::vector<BondId> bonds_in_slots(const Lattice& lattice, std::vector<std::uint32_t> slots) {
  if (is_square(lattice.cell)) {
    const SquareGrid grid = grid_of(lattice);
    for (std::uint32_t& slot : slots) {
      const std::uint32_t site = slot / 2;
      const std::uint32_t open_ends_before = grid.wraps_x ? 0 : site / grid.width;
      slot = slot % 2 == 0 ? site - open_ends_before : grid.down_bond(0, 0) + site;
    }
  } else if (!is_torus(lattice.boundary)) {
    const std::vector<BondId> ids = bond_ids(lattice);
    for (std::uint32_t& slot : slots) slot = ids[slot];
  }
  return slots;
}

Instance lattice_instance(const Lattice& lattice) {
  Instance instance;
  instance.graph = std::make_shared<const Graph>(lattice_graph(lattice));
  instance.boundary = lattice.boundary;
  instance.lattice = lattice;
  return instance;
}

void allocate_couplings(Instance& instance, Int128 largest) {
  const std::uint64_t bonds = instance.graph->bond_count();
  const std::size_t width =
      std::visit([](const auto& values) { return sizeof(values[0]); }, zero_couplings(0, largest));
  if (width > sizeof(std::int32_t)) {
    const std::uint64_t extra = (width - sizeof(std::int32_t)) * wide_numbers_per_bond;
    base::require_memory(bonds * ((grid_bytes_per_site / 2) + extra),
                         fmt::format("a lattice of {} bonds with {}-bit couplings", bonds, 8 * width));
  }
  instance.couplings = zero_couplings(bonds, largest);
}

std::string describe(const Lattice& lattice) {
  return fmt::format("{} lattice {} x {}, {}", lattice.cell.name, lattice.width, lattice.height,
                     is_torus(lattice.boundary) ? "torus" : to_string(lattice.boundary));
}

}  // namespace kasteleyn::model
