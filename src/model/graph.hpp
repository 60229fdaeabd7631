#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "kasteleyn/lattice.hpp"

namespace kasteleyn::model {

using SiteId = std::uint32_t;
using BondId = std::uint32_t;
using FaceId = std::uint32_t;

constexpr BondId no_bond = ~BondId{0};

/// A bond seen from one end: 2 * bond from its `from`, and 2 * bond + 1 from its `to`.
using Dart = std::uint32_t;

/// An embedding: for each dart, the next one round its site.
using Rotation = std::vector<Dart>;

/// A set of the torus's two directions, added by exclusive or. As a boundary condition: the antiperiodic
/// ones.
using Twist = std::uint8_t;
constexpr Twist twist_x = 1;
constexpr Twist twist_y = 2;

/// Whether a twist changes the sign of a bond, or of a path, that crosses these seams.
constexpr bool negates(Twist twist, Twist seams) {
  return (twist & seams) == twist_x || (twist & seams) == twist_y;
}

/// A byte per bond: 1 for a member, else 0.
using BondSet = std::vector<std::uint8_t>;

struct Bond {
  SiteId from = 0;
  SiteId to = 0;
  FaceId left = 0;  ///< Equals `right` for a bridge.
  FaceId right = 0;
  /// The seams that the bond crosses. A cylinder has the x seam only.
  Twist seams = 0;
  /// On a torus, which of two fixed closed paths of bonds hold this one: twist_x for a path whose seams add
  /// up to twist_x, and likewise for y. Over the bonds with s s sigma = -1, these add up to the state's
  /// twist.
  Twist cycles = 0;
};

/// A square lattice, whose bonds are computed rather than stored. Site (x, y) is y * width + x. The bonds to
/// the right come first, row by row, and then the bonds downwards; an open side has no wrapping bonds.
struct SquareGrid {
  std::uint32_t width = 0;
  std::uint32_t height = 0;
  bool wraps_x = false;
  bool wraps_y = false;  ///< Implies wraps_x.

  [[nodiscard]] std::uint32_t right_bonds_per_row() const { return wraps_x ? width : width - 1; }
  [[nodiscard]] std::uint32_t down_bond_rows() const { return wraps_y ? height : height - 1; }
  [[nodiscard]] BondId right_bond(std::uint32_t x, std::uint32_t y) const {
    return (y * right_bonds_per_row()) + x;
  }
  [[nodiscard]] BondId down_bond(std::uint32_t x, std::uint32_t y) const {
    return (height * right_bonds_per_row()) + (y * width) + x;
  }
  [[nodiscard]] BondId bond_count() const { return down_bond(0, down_bond_rows()); }
};

/// A graph with its faces. Loops and parallel bonds are allowed. It is either planar, in any number of pieces
/// (which share no face), or connected and embedded on the torus so that every face is a disc.
/// Any other graph has no faces; it is a torus, with seams, if it would be one but for its fields and pins.
class Graph {
 public:
  explicit Graph(const SquareGrid& grid);
  /// The bonds' faces are those of the rotation; see trace_faces.
  Graph(SiteId site_count, FaceId face_count, std::vector<Bond> bonds, Rotation rotation, bool is_torus,
        std::shared_ptr<const Lattice> lattice = nullptr);
  static Graph without_faces(SiteId site_count, std::vector<Bond> bonds, bool is_torus);

  [[nodiscard]] SiteId site_count() const { return site_count_; }
  [[nodiscard]] FaceId face_count() const { return face_count_; }
  [[nodiscard]] BondId bond_count() const { return bond_count_; }
  [[nodiscard]] bool is_torus() const { return is_torus_; }
  [[nodiscard]] bool has_faces() const { return has_faces_; }
  [[nodiscard]] const std::optional<SquareGrid>& grid() const { return grid_; }
  /// Of a graph that lattice_graph made, unless it is a grid; else null.
  [[nodiscard]] const Lattice* lattice() const { return lattice_.get(); }
  [[nodiscard]] Bond bond(BondId id) const { return grid_ ? grid_bond(id) : bonds_[id]; }
  /// Empty for a grid.
  [[nodiscard]] std::span<const Bond> stored_bonds() const { return bonds_; }
  [[nodiscard]] Dart next_round_site(Dart dart) const { return grid_ ? next_in_grid(dart) : rotation_[dart]; }

  /// Calls visit(id, left, right) with the faces of each bond from `first` up to `end`. It is quicker than
  /// bond().
  template <class Visit>
  void for_each_dual_edge(BondId first, BondId end, Visit visit) const {
    for (BondId id = first; id < end;) {
      const BondId run_end = grid_ ? std::min(end, end_of_run(id)) : id + 1;
      Bond next = bond(id);
      const Bond second = id + 1 < run_end ? bond(id + 1) : next;
      const FaceId left_step = second.left - next.left;
      const FaceId right_step = second.right - next.right;
      for (; id < run_end; ++id, next.left += left_step, next.right += right_step)
        visit(id, next.left, next.right);
    }
  }

 private:
  /// Along a row of a grid, but for its first and last bond, the faces change in even steps.
  [[nodiscard]] BondId end_of_run(BondId id) const;
  [[nodiscard]] Bond grid_bond(BondId id) const;
  [[nodiscard]] Dart next_in_grid(Dart dart) const;

  SiteId site_count_ = 0;
  FaceId face_count_ = 0;
  BondId bond_count_ = 0;
  bool is_torus_ = false;
  bool has_faces_ = true;
  std::optional<SquareGrid> grid_;
  std::vector<Bond> bonds_;
  Rotation rotation_;  ///< Empty for a grid.
  std::shared_ptr<const Lattice> lattice_;
};

}  // namespace kasteleyn::model
