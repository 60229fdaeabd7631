#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "solve/fixed_boundary/crossings.hpp"
#include "solve/fixed_boundary/search_context.hpp"

namespace kasteleyn::solving {

/// Branch and bound for one twist, quick when a wall costs much.
///
/// The best state differs from the extended ground state by one connected wall, which crosses a given loop.
/// Unroll the torus into a cover with a sheet for each twist. There the wall is a path from a face to its
/// copy on another sheet, so a T-join with these two as further terminals bounds its weight from below. In a
/// stiff sample, such measurements along the loop rule out most crossings. For each of the rest the path is
/// made to start with the crossing's bond. It is then a true wall unless it gains from one broken bond on two
/// sheets, and the search branches on which of the two to bar.
class CoverSearch {
 public:
  CoverSearch(SearchContext& context, model::Twist wanted);
  CoverSearch(const CoverSearch&) = delete;
  CoverSearch& operator=(const CoverSearch&) = delete;
  ~CoverSearch() = default;

  /// Whether the extended ground state is one of the cover too. The bounds are valid anyway, but weak if not.
  [[nodiscard]] bool is_tight() const { return tight_; }

  /// Whether it has taken many more solves than a stiff sample needs.
  [[nodiscard]] bool drags_on() const { return solves_ > 4 * crossings_.size(); }

  [[nodiscard]] bool is_over() const { return incumbents_.is_proven(wanted_); }

  /// Does one solve on the cover, and raises the twist's bound as far as is proven. The context hears of that
  /// only from share_results(), so another search may run meanwhile.
  void advance();
  /// Exchanges states and bounds with the context.
  void share_results();

  /// As Relaxation::work.
  [[nodiscard]] std::uint64_t work() const { return relaxation_.work(); }

 private:
  /// The two copies of a broken bond that a path mends.
  using DoubleGain = std::array<model::BondId, 2>;

  [[nodiscard]] Int128 gap() const { return incumbents_.cutoff(wanted_) - context_.root.cost; }
  std::optional<Int128> lightest_path(Int128 cutoff);
  std::optional<DoubleGain> offer_projection(std::vector<model::BondId> wall);
  void measure(std::size_t crossing);
  void open(std::size_t crossing);
  void search_open_crossing();
  void close_node();
  void bar(model::BondId copy);

  SearchContext& context_;
  Incumbents incumbents_;
  model::Twist wanted_;
  model::Twist change_;  ///< From the extended ground state.
  Relaxation relaxation_;
  model::BondSet lifted_;  ///< The broken bonds of the extended ground state, on every sheet.
  bool tight_ = false;
  std::size_t solves_ = 0;
  Crossings crossings_;
  std::optional<std::size_t> open_;
  /// For each level of branching, the copy that its second child bars, until that child is reached.
  std::vector<std::optional<model::BondId>> branches_;
};

}  // namespace kasteleyn::solving
