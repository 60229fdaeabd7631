#pragma once

#include <array>
#include <utility>
#include <vector>

#include "tjoin/regions/blossom.hpp"
#include "tjoin/regions/flood.hpp"

namespace kasteleyn::tjoin {

/// Finds the odd cycle that a compressed edge between two growing regions closes in their tree.
class CycleFinder {
 public:
  /// Their common ancestor comes last. The cycle's growing regions are left marked.
  template <class Flood>
  [[gnu::noinline]] void find(Flood& flood, CompressedEdge edge, std::vector<BlossomChild>& cycle) {
    const RegionId ancestor = climb_to_ancestor(flood, edge);
    cycle.clear();
    for (auto child = paths_[0].rbegin(); child != paths_[0].rend(); ++child) {
      cycle.push_back({child->region, child + 1 == paths_[0].rend() ? edge : child[1].to_next.reversed()});
    }
    for (const BlossomChild& child : paths_[1]) cycle.push_back(child);
    cycle.push_back({ancestor, paths_[0].empty() ? edge : paths_[0].back().to_next.reversed()});
  }

 private:
  /// The two ends climb by turns, so the work is in proportion to the cycle, however deep the tree is.
  template <class Flood>
  RegionId climb_to_ancestor(Flood& flood, CompressedEdge edge) {
    std::array<RegionId, 2> heads = {flood.owner_of(edge.from), flood.owner_of(edge.to)};
    for (unsigned side = 0; side < 2; ++side) {
      paths_[side].clear();
      flood.growth.edit(heads[side]).marked = true;
    }
    unsigned side = 0;
    for (;; side ^= 1) {
      if (!flood.regions[heads[side]].mate.exists()) continue;
      heads[side] = climb(flood, heads[side], paths_[side]);
      if (std::exchange(flood.growth.edit(heads[side]).marked, true)) break;
    }
    std::vector<BlossomChild>& overshot = paths_[side ^ 1];
    for (RegionId head = heads[side ^ 1]; head != heads[side]; overshot.resize(overshot.size() - 2)) {
      flood.growth.edit(head).marked = false;
      head = overshot[overshot.size() - 2].region;
    }
    return heads[side];
  }

  /// Moves two levels up.
  template <class Flood>
  static RegionId climb(const Flood& flood, RegionId region, std::vector<BlossomChild>& path) {
    const CompressedEdge mate = flood.regions[region].mate;
    const RegionId inner = flood.owner_of(mate.to);
    const CompressedEdge parent = flood.regions[inner].parent;
    path.push_back({region, mate});
    path.push_back({inner, parent});
    return flood.owner_of(parent.to);
  }

  std::array<std::vector<BlossomChild>, 2> paths_;  ///< From each end, with the links upwards.
};

}  // namespace kasteleyn::tjoin
