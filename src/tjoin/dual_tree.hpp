#pragma once

#include <memory>
#include <vector>

#include "tjoin/certificate.hpp"
#include "tjoin/flood.hpp"

namespace kasteleyn::tjoin {

/// Writes a flood as a certificate, with a branch for each cycle and each terminal, on vertices that
/// `node_of` maps to nodes. The certificate reads the flood, and holds until that changes.
template <class Flood, class NodeOf>
Certificate to_certificate(const Flood& flood, NodeOf node_of) {
  Certificate certificate;
  auto& branches = certificate.branches;
  // A cycle absorbs at least two regions.
  branches.reserve(std::size_t{flood.regions.size()} * 3 / 2);
  branches.emplace_back();
  const auto add_branch = [&branches](std::uint32_t parent, Int128 depth) {
    branches.push_back({parent, depth});
    return static_cast<std::uint32_t>(branches.size() - 1);
  };

  std::vector<std::uint32_t> leaf_of(flood.regions.size());
  std::vector<std::pair<RegionId, std::uint32_t>> pending;
  for (RegionId outermost = 1; outermost < flood.regions.size(); ++outermost) {
    if (flood.regions[outermost].stack.area == 0 || flood.regions[outermost].heir != no_region) continue;
    for (pending.emplace_back(outermost, 0); !pending.empty();) {
      auto [region, branch] = pending.back();
      pending.pop_back();
      const auto leaf_depth = static_cast<Int128>(flood.depth(flood.regions[region].terminal));
      bool new_cycle = true;
      for (RegionId id = flood.regions[region].last_absorbed; id != no_region;
           id = flood.regions[id].absorbed_before) {
        if (new_cycle) branch = add_branch(branch, leaf_depth - static_cast<Int128>(flood.heir_radius(id)));
        pending.emplace_back(id, branch);
        new_cycle = flood.opens_cycle(id);
      }
      leaf_of[region] = add_branch(branch, leaf_depth);
    }
  }
  certificate.point_of = [&flood, node_of, leaves = std::move(leaf_of)](std::uint32_t vertex) {
    const NodeId node = node_of(vertex);
    return Certificate::Point{leaves[flood.nodes[node].source], static_cast<Int128>(flood.depth(node))};
  };
  return certificate;
}

}  // namespace kasteleyn::tjoin
