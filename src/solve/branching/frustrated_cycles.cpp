#include "solve/branching/frustrated_cycles.hpp"

#include <algorithm>

namespace kasteleyn::solving {

FrustratedCycles::FrustratedCycles(const transfer::Network& network)
    : network_(network), graph_(network.site_count, network.edges), visits_(network.site_count) {}

transfer::Spins FrustratedCycles::grant(std::span<const Wish> wishes, std::vector<model::BondId>& denied) {
  // Node 2 s stands for spin s being up, and 2 s + 1 for its being down.
  model::Pieces together(2 * network_.site_count);
  denied.clear();
  for (model::BondId bond = 0; bond < wishes.size(); ++bond) {
    if (wishes[bond] == Wish::none) continue;
    const std::uint32_t a = 2 * network_.edges[bond].a;
    const std::uint32_t b = (2 * network_.edges[bond].b) + (wishes[bond] == Wish::differ ? 1 : 0);
    const std::uint32_t mismatch = together.find(a) ^ together.find(b);
    if (mismatch == 1) denied.push_back(bond);
    if (mismatch <= 1) continue;
    together.join(a, b);
    together.join(a ^ 1U, b ^ 1U);
  }
  transfer::Spins spins(network_.site_count);
  for (model::SiteId site = 0; site < network_.site_count; ++site)
    spins[site] = together.find(2 * site) % 2 == 0 ? 1 : -1;
  effort_ += network_.site_count;
  return spins;
}

std::vector<model::BondId> FrustratedCycles::path_to_root(model::SiteId site) const {
  std::vector<model::BondId> path;
  while (visits_[site].bond != model::no_bond) {
    const model::Edge edge = network_.edges[path.emplace_back(visits_[site].bond)];
    site ^= edge.a ^ edge.b;
  }
  return path;
}

std::optional<FrustratedCycles::Found> FrustratedCycles::cheapest(model::SiteId root,
                                                                  std::span<const Wish> wishes,
                                                                  std::span<const Penalty> penalties,
                                                                  std::uint64_t limit) {
  for (const model::SiteId site : reached_) visits_[site] = {};
  for (auto& bucket : buckets_) bucket.clear();
  reached_.assign(1, root);
  buckets_[0].push_back(root);
  visits_[root].distance = 0;
  std::size_t queued = 1;
  model::BondId closing = model::no_bond;
  const auto settle = [&](model::SiteId site) {
    Visit& here = visits_[site];
    if (std::exchange(here.is_settled, true)) return;
    for (const auto& [other, bond] : graph_.at(site)) {
      if (wishes[bond] == Wish::none) continue;
      Visit& there = visits_[other];
      const std::uint64_t distance = here.distance + penalties[bond];
      const bool differs = here.differs != (wishes[bond] == Wish::differ);
      if (distance < there.distance) {
        if (there.distance == unreached) reached_.push_back(other);
        there = {distance, bond, differs};
        buckets_[distance % buckets_.size()].push_back(other);
        ++queued;
      } else if (there.is_settled && there.differs != differs && distance + there.distance < limit) {
        limit = distance + there.distance;
        closing = bond;
      }
    }
  };
  for (std::uint64_t distance = 0; queued > 0 && 2 * distance < limit; ++distance) {
    std::vector<model::SiteId>& bucket = buckets_[distance % buckets_.size()];
    for (; !bucket.empty() && 2 * distance < limit; --queued) {
      const model::SiteId site = bucket.back();
      bucket.pop_back();
      settle(site);
    }
  }
  effort_ += reached_.size();
  if (closing == model::no_bond) return std::nullopt;

  Found found{.bonds = path_to_root(network_.edges[closing].a), .far_site = network_.edges[closing].a};
  std::vector<model::BondId> back = path_to_root(network_.edges[closing].b);
  while (!found.bonds.empty() && !back.empty() && found.bonds.back() == back.back()) {
    found.bonds.pop_back();
    back.pop_back();
  }
  found.bonds.push_back(closing);
  found.bonds.insert(found.bonds.end(), back.begin(), back.end());
  for (const model::BondId bond : found.bonds) found.penalty += penalties[bond];
  return found;
}

}  // namespace kasteleyn::solving
