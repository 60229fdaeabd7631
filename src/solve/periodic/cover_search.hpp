#pragma once

#include <optional>
#include <vector>

#include "solve/periodic/search_context.hpp"

namespace kasteleyn::solving {

/// Branch and bound for one twist, quick when a wall costs much.
///
/// The best state differs from the extended ground state by one connected wall, which crosses a given loop.
/// Unroll the torus into a cover with a sheet for each twist. There the wall through a bond is a path from
/// one sheet to another, so a T-join with two more terminals bounds its weight from below. The bound is
/// attained unless the path gains from the same broken bond on two sheets; then the search branches on which
/// of the two to bar.
class CoverSearch {
 public:
  CoverSearch(SearchContext& context, model::Twist wanted);
  CoverSearch(const CoverSearch&) = delete;
  CoverSearch& operator=(const CoverSearch&) = delete;
  ~CoverSearch() = default;

  /// Whether the extended ground state is one of the cover too. The bounds are valid anyway, but weak if not.
  [[nodiscard]] bool is_tight() const { return tight_; }

  /// Does one solve on the cover, or at the end raises the twist's bound to its best cost.
  void advance();

 private:
  /// A bond that a path used on two sheets: the first child bars one copy, and the second this one.
  using Alternative = std::optional<model::BondId>;

  void bar(model::BondId copy);
  void open_crossing();
  void examine_path();
  void close_node();

  SearchContext& context_;
  model::Twist wanted_;
  model::Graph cover_;
  Relaxation relaxation_;
  model::BondSet lifted_;  ///< The extended ground state, on every sheet.
  bool tight_ = false;
  std::vector<model::BondId> crossings_;  ///< The bonds of the loop that remain; the last is being tried.
  bool crossing_open_ = false;
  std::vector<Alternative> branches_;
};

}  // namespace kasteleyn::solving
