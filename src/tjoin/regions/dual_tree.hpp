#pragma once

#include <cassert>
#include <utility>
#include <vector>

#include "base/parallel.hpp"
#include "tjoin/certificate/certificate.hpp"
#include "tjoin/regions/flood.hpp"

namespace kasteleyn::tjoin {

/// A branch for each cycle and each terminal. Returns those of the terminals.
template <class Flood>
std::vector<std::uint32_t> list_branches(const Flood& flood, DepthList<Certificate::Branch>& branches) {
  std::uint32_t branch_count = 1;
  for (RegionId id = 1; id < flood.regions.size(); ++id) {
    if (flood.regions[id].area == 0) continue;
    branch_count += flood.is_absorbed(id) && flood.opens_cycle(id) ? 2 : 1;
  }
  branches.resize(branch_count);
  std::uint32_t newest = 0;
  const auto add_branch = [&](std::uint32_t parent, Int128 depth) {
    branches.set(++newest, {parent, depth});
    return newest;
  };

  std::vector<std::uint32_t> leaf_of = base::large_vector<std::uint32_t>(flood.regions.size());
  std::vector<std::pair<RegionId, std::uint32_t>> pending;
  for (RegionId outermost = 1; outermost < flood.regions.size(); ++outermost) {
    if (flood.regions[outermost].area == 0 || flood.is_absorbed(outermost)) continue;
    for (pending.emplace_back(outermost, 0); !pending.empty();) {
      auto [region, branch] = pending.back();
      pending.pop_back();
      const auto leaf_depth = static_cast<Int128>(flood.depth(flood.regions[region].terminal_node));
      bool new_cycle = true;
      for (RegionId id = flood.regions[region].last_absorbed; id != no_region;
           id = flood.regions[id].member.older) {
        if (new_cycle) branch = add_branch(branch, leaf_depth - static_cast<Int128>(flood.cycle_radius(id)));
        pending.emplace_back(id, branch);
        new_cycle = flood.opens_cycle(id);
      }
      leaf_of[region] = add_branch(branch, leaf_depth);
    }
  }
  assert(newest + 1 == branch_count);
  return leaf_of;
}

/// Writes a flood as a certificate, on vertices that `node_of` maps to nodes.
template <class Flood, class NodeOf>
Certificate to_certificate(const Flood& flood, std::uint32_t vertex_count, NodeOf node_of,
                           unsigned threads = 1) {
  constexpr std::size_t depth_bytes = sizeof(typename Flood::Length);
  Certificate certificate = {DepthList<Certificate::Branch>(depth_bytes),
                             DepthList<Certificate::Point>(depth_bytes)};

  std::vector<std::uint32_t> leaf_of;
  // Clearing a long list takes a while too.
  base::parallel_for(2, vertex_count >> 20 > 0 ? threads : 1, [&](std::size_t job, unsigned /*worker*/) {
    if (job == 0) leaf_of = list_branches(flood, certificate.branches);
    if (job == 1) certificate.points.resize(vertex_count);
  });
  base::parallel_blocks(vertex_count, 1, threads, [&](std::size_t first, std::size_t end) {
    for (auto vertex = static_cast<std::uint32_t>(first); vertex < end; ++vertex) {
      const NodeId node = node_of(vertex);
      certificate.points.set(vertex,
                             {leaf_of[flood.nodes[node].source], static_cast<Int128>(flood.depth(node))});
    }
  });
  return certificate;
}

}  // namespace kasteleyn::tjoin
