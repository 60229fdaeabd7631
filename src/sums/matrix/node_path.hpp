#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "sums/matrix/kasteleyn_matrix.hpp"
#include "sums/method.hpp"

namespace kasteleyn::sums {

/// The product of two spins is that of s s over the bonds of a path between them. Negating the entries on
/// side 1 of the path's nodes therefore multiplies each state's term by that product, up to a known sign.
struct NodePath {
  std::vector<std::uint8_t> nodes;  ///< 1 for each that is on the path.
  model::Twist seams = 0;           ///< The sign that a twist gives to these is one part of the known sign.
  int sign = 1;                     ///< The other part, from the bonds that the matrix leaves out.
};

/// A shortest one, unless the sites lie in different pieces.
std::optional<NodePath> path_between(const KasteleynMatrix& matrix, const model::Instance& instance,
                                     SitePair ends);

/// The paths between the ends of ties. A state keeps a tie if (1 + sign * s s) / 2 is 1, and else that is 0.
/// So the sum over the states that keep all ties is the mean of a signed Pfaffian for each subset of them.
class TiePaths {
 public:
  TiePaths(const KasteleynMatrix& matrix, const model::Instance& instance, std::span<const Tie> ties);

  /// A bit for each tie.
  using Subset = std::uint32_t;

  [[nodiscard]] Subset subset_count() const { return Subset{1} << paths_.size(); }

  /// Whether they are the paths of these ties, whatever their signs.
  [[nodiscard]] bool serve(std::span<const Tie> ties) const;

  /// The nodes that a subset's Pfaffian negates, on top of those given. Empty stands for none.
  [[nodiscard]] std::vector<std::uint8_t> negated_nodes(Subset subset,
                                                        std::span<const std::uint8_t> given = {}) const;

  /// The ties that need an odd number of their nodes on side 1. A Pfaffian is subtracted if its subset holds
  /// an odd number of these.
  [[nodiscard]] Subset odd_among(std::span<const Tie> ties) const;

 private:
  std::vector<SitePair> ends_;
  std::vector<NodePath> paths_;
};

}  // namespace kasteleyn::sums
