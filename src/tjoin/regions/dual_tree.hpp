#pragma once

#include <algorithm>
#include <cassert>
#include <mutex>
#include <numeric>
#include <utility>
#include <vector>

#include "base/buffer.hpp"
#include "base/parallel.hpp"
#include "tjoin/certificate/certificate.hpp"
#include "tjoin/regions/flood.hpp"

namespace kasteleyn::tjoin {

/// The outermost regions are listed in chunks of so many numbers, which threads can share.
constexpr RegionId regions_per_chunk = RegionId{1} << 16;

/// Where the branches of each chunk begin, and those of the last end. There is one for each cycle and each
/// terminal, after the root.
template <class Flood>
std::vector<std::uint32_t> first_branches(const Flood& flood, unsigned threads) {
  const std::size_t chunks = (flood.regions.size() / regions_per_chunk) + 1;
  std::vector<std::uint32_t> firsts(chunks + 1);
  std::mutex mutex;
  base::parallel_blocks(flood.regions.size(), 1, threads, [&](std::size_t first, std::size_t end) {
    std::vector<std::uint32_t> counts(chunks);
    for (auto id = static_cast<RegionId>(std::max<std::size_t>(first, 1)); id < end; ++id) {
      const unsigned branches = 1 + (unsigned{flood.is_absorbed(id)} & unsigned{flood.opens_cycle(id)});
      counts[flood.owner_of(id) / regions_per_chunk] += flood.regions[id].area == 0 ? 0 : branches;
    }
    const std::scoped_lock lock(mutex);
    for (std::size_t chunk = 0; chunk < chunks; ++chunk) firsts[chunk + 1] += counts[chunk];
  });
  firsts[0] = 1;
  std::partial_sum(firsts.begin(), firsts.end(), firsts.begin());
  return firsts;
}

/// Sets the branches of the outermost regions among `regions` from `next` on, and returns their end. Notes
/// the branch of each of their terminals.
template <class Flood>
std::uint32_t list_branches(const Flood& flood, TerminalRange regions, std::uint32_t next,
                            DepthList<Certificate::Branch>& branches, base::Buffer<std::uint32_t>& leaf_of) {
  const auto add_branch = [&](std::uint32_t parent, Int128 depth) {
    branches.set(next, {parent, depth});
    return next++;
  };
  std::vector<std::pair<RegionId, std::uint32_t>> pending;
  for (RegionId outermost = regions.begin; outermost < regions.end; ++outermost) {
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
  return next;
}

/// Writes a flood as a certificate, on vertices that `node_of` maps to nodes.
template <class Flood, class NodeOf>
Certificate to_certificate(const Flood& flood, std::uint32_t vertex_count, NodeOf node_of,
                           unsigned threads = 1) {
  constexpr std::size_t depth_bytes = sizeof(typename Flood::Length);
  Certificate certificate = {DepthList<Certificate::Branch>(depth_bytes),
                             DepthList<Certificate::Point>(depth_bytes)};

  const std::vector<std::uint32_t> firsts = first_branches(flood, threads);
  // Clearing a long list takes a while too.
  base::parallel_for(2, vertex_count >> 20 > 0 ? threads : 1, [&](std::size_t job, unsigned /*worker*/) {
    if (job == 0) certificate.branches.resize(firsts.back());
    if (job == 1) certificate.points.resize(vertex_count);
  });
  base::Buffer<std::uint32_t> leaf_of;
  leaf_of.reset(flood.regions.size());
  leaf_of[no_region] = 0;
  base::parallel_for(firsts.size() - 1, threads, [&](std::size_t chunk, unsigned /*worker*/) {
    const auto begin = static_cast<RegionId>(chunk * regions_per_chunk);
    const TerminalRange regions = {std::max<RegionId>(begin, 1),
                                   std::min(begin + regions_per_chunk, flood.regions.size())};
    [[maybe_unused]] const std::uint32_t end =
        list_branches(flood, regions, firsts[chunk], certificate.branches, leaf_of);
    assert(end == firsts[chunk + 1]);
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
