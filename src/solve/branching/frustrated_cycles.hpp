#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "transfer/network.hpp"

namespace kasteleyn::solving {

/// What a bond asks of its two spins.
enum class Wish : std::uint8_t { agree, differ, none };

/// Finds cycles of bonds whose wishes no state grants together.
class FrustratedCycles {
 public:
  using Penalty = std::uint8_t;

  explicit FrustratedCycles(const transfer::Network& network);

  /// Grants the wishes in the order of the bonds, as far as they can be. Lists the bonds that are denied.
  transfer::Spins grant(std::span<const Wish> wishes, std::vector<model::BondId>& denied);

  struct Found {
    std::vector<model::BondId> bonds;
    std::uint64_t penalty = 0;
    model::SiteId far_site = 0;  ///< On the cycle.
  };

  /// The cycle of the cheapest frustrated closed walk from a site, if that costs less than `limit`.
  std::optional<Found> cheapest(model::SiteId root, std::span<const Wish> wishes,
                                std::span<const Penalty> penalties, std::uint64_t limit);

  /// The sites visited so far.
  [[nodiscard]] std::uint64_t effort() const { return effort_; }

 private:
  static constexpr std::uint64_t unreached = ~std::uint64_t{0};

  struct Visit {
    std::uint64_t distance = unreached;
    model::BondId bond = model::no_bond;  ///< Towards the root.
    bool differs = false;                 ///< From the root.
    bool is_settled = false;
  };

  [[nodiscard]] std::vector<model::BondId> path_to_root(model::SiteId site) const;

  const transfer::Network& network_;
  model::Adjacency graph_;
  std::vector<Visit> visits_;
  std::vector<model::SiteId> reached_;
  std::array<std::vector<model::SiteId>, 256> buckets_;  ///< By distance, round and round.
  std::uint64_t effort_ = 0;
};

}  // namespace kasteleyn::solving
