#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

#include "tjoin/regions/flood.hpp"

namespace kasteleyn::tjoin {

/// Guesses where a slow forest is taking the radii.
///
/// Roots on opposite sides of a graph need paths right across it, and the radii tilt a little further for
/// each path. A solve that starts from the full tilt makes most of those paths out of short ones. Any radii
/// that do not overlap are a valid start, so a wrong guess costs only time.
template <class Graph, class Flood>
class Extrapolation {
 public:
  using Length = typename Flood::Length;

  /// The trend is measured from the flood as it is now.
  Extrapolation(const Graph& graph, const Flood& flood)
      : graph_(&graph), flood_(&flood), origins_(flood.regions.size()) {
    for (RegionId terminal = 1; terminal < origins_.size(); ++terminal) origins_[terminal] = depth(terminal);
  }

  /// In quarters of the way so far.
  static constexpr unsigned longest_step = 8;

  /// How far the trend can go on before more than a few radii come to 0.
  [[nodiscard]] unsigned step() const {
    constexpr std::size_t few = 32;
    std::array<std::size_t, longest_step + 1> with_room = {};
    std::size_t falling = 0;
    for (RegionId terminal = 1; terminal < origins_.size(); ++terminal) {
      const Length now = depth(terminal);
      if (now >= origins_[terminal]) continue;
      ++with_room[static_cast<unsigned>(
          std::min<Length>(4 * now / (origins_[terminal] - now), longest_step))];
      ++falling;
    }
    unsigned step = 0;
    for (std::size_t spent = with_room[0]; spent < falling / few; spent += with_room[step]) ++step;
    return step;
  }

  /// A radius for each terminal, which covers no node and overlaps no other.
  [[nodiscard]] std::vector<Length> radii_after(unsigned step) const {
    std::vector<Length> wanted(origins_.size());
    for (RegionId terminal = 1; terminal < wanted.size(); ++terminal) {
      const Length now = depth(terminal);
      const Length ahead = now + (now * step / 4);
      wanted[terminal] = ahead - std::min(ahead, origins_[terminal] * step / 4);
    }
    std::vector<Length> radii(wanted.size());
    for (RegionId terminal = 1; terminal < wanted.size(); ++terminal) {
      const auto& star = graph_->star(flood_->regions[terminal].terminal_node);
      Length radius = std::min(wanted[terminal], length_limit<Length> - 1);
      for (unsigned slot = 0; slot < max_degree; ++slot) {
        // The two ends share the overlap.
        const Length room = star.length(slot) + wanted[terminal];
        const Length rival = wanted[terminal_at(star.neighbour[slot])];
        radius = std::min({radius, star.length(slot), (room - std::min(room, rival)) / 2});
      }
      radii[terminal] = radius;
    }
    return radii;
  }

 private:
  /// Capped, so that no product overflows.
  [[nodiscard]] Length depth(RegionId terminal) const {
    return std::min(flood_->depth(flood_->regions[terminal].terminal_node), length_limit<Length>);
  }

  [[nodiscard]] RegionId terminal_at(NodeId node) const {
    const RegionId source = flood_->nodes[node].source;
    return flood_->regions[source].terminal_node == node ? source : no_region;
  }

  const Graph* graph_;
  const Flood* flood_;
  std::vector<Length> origins_;  ///< The depth of each terminal.
};

}  // namespace kasteleyn::tjoin
