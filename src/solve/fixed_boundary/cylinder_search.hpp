#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "solve/fixed_boundary/search_context.hpp"
#include "transfer/network.hpp"

namespace kasteleyn::solving {

/// Branch and bound for one twist, quick when the wall is long and the loops across it are short.
///
/// Cutting the torus along such a loop leaves a cylinder, with a copy of each of the loop's bonds on either
/// rim. There one T-join finds the best wall from rim to rim, however long. The two copies share the bond's
/// coupling, so that is a lower bound, and the search only has to make them agree.
class CylinderSearch {
 public:
  /// None if the bound is too weak to be of use, unless `in_any_case`; or if there is no room for it.
  static std::optional<CylinderSearch> start(SearchContext& context, model::Twist wanted, bool in_any_case,
                                             const std::function<bool()>& goes_on);

  /// Searches afresh for about as long as it takes to visit so many sites. Offers the best state that it
  /// finds, and raises the twist's bound as far as is proven.
  void run(std::uint64_t effort, const std::function<bool()>& goes_on);

 private:
  CylinderSearch(SearchContext& context, model::Twist wanted, const WindingLoop& loop, Int128 scale);

  [[nodiscard]] Int128 energy_of(Int128 cost) const;
  [[nodiscard]] Int128 cost_above(Int128 energy) const;
  [[nodiscard]] Int128 bound_from(const Relaxation& relaxation) const;
  void share_couplings(const std::function<bool()>& goes_on);
  void offer(std::span<const std::int8_t> spins);

  SearchContext* context_;
  model::Twist wanted_;
  Int128 scale_;                     ///< Of the couplings, so that they can be shared finely.
  std::vector<model::BondId> loop_;  ///< The second copies are numbered after the torus's bonds.
  model::Graph cylinder_;
  transfer::Network network_;  ///< With the twist's signs. Two copies join the same two sites.
};

}  // namespace kasteleyn::solving
