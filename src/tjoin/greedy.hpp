#pragma once

#include <algorithm>

#include "tjoin/flood.hpp"

namespace kasteleyn::tjoin {

/// Grows each unmatched terminal of a fresh flood until it touches a neighbour, and matches the two if that
/// is an unmatched terminal too. Covers no node. Returns the rise of the dual total.
template <class Graph, class Flood>
Length128 match_greedily(const Graph& graph, Flood& flood, RegionId first, RegionId last, NodeRange allowed) {
  using Length = typename Flood::Length;
  Length128 total = 0;
  for (RegionId terminal = first; terminal < last; ++terminal) {
    if (flood.trend(terminal) != Trend::unmatched) continue;
    const auto& star = graph.star(flood.regions[terminal].terminal);
    // The lowest bit of a key favours unmatched neighbours among ties.
    Length best = 2 * length_limit<Length>;
    RegionId partner = no_region;
#pragma GCC unroll 4
    for (unsigned slot = 0; slot < max_degree; ++slot) {
      const RegionId owner = flood.nodes[star.neighbour[slot]].owner;
      const Length slack = std::min(star.length[slot] - flood.growth[owner].intercept, length_limit<Length>);
      const bool is_free = (flood.trend(owner) == Trend::unmatched) & allowed.contains(star.neighbour[slot]);
      const Length key = owner == terminal ? best : (2 * slack) + !is_free;
      partner = key < best ? owner : partner;
      best = std::min(best, key);
    }
    if (best >= 2 * length_limit<Length>) continue;
    flood.growth.edit(terminal).intercept = best / 2;
    total += best / 2;
    if (best % 2 != 0) continue;
    flood.growth.edit(terminal).trend = Trend::resting;
    flood.growth.edit(partner).trend = Trend::resting;
    flood.match(terminal, partner, {terminal, partner});
  }
  return total;
}

}  // namespace kasteleyn::tjoin
