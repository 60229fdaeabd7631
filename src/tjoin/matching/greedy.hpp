#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <span>
#include <utility>
#include <vector>

#include "tjoin/events/kernels.hpp"
#include "tjoin/regions/flood.hpp"
#include "tjoin/regions/prefetch.hpp"

namespace kasteleyn::tjoin {

/// Gives new terminals half of their shortest edge each, and returns the rise of the dual objective. Where
/// most nodes are terminals, the greedy match alone would give one a whole edge and its neighbours nothing.
/// Evening that out takes many long searches.
template <class Graph, class Flood>
Length128 start_evenly(const Graph& graph, Flood& flood, TerminalRange terminals) {
  using Length = typename Flood::Length;
  Length128 rise = 0;
  for (RegionId terminal = terminals.begin; terminal < terminals.end; ++terminal) {
    if (flood.state(terminal) != GrowthState::unmatched) continue;
    const NodeId node = flood.regions[terminal].terminal_node;
    const auto& star = graph.star(node);
    const Length shortest = std::min({star.length(0), star.length(1), star.length(2), star.length(3)});
    if (shortest == no_edge<Length>) continue;
    flood.set_radius(terminal, shortest / 2);
    rise += shortest / 2;
  }
  return rise;
}

/// Gives new terminals the radii that are guessed for their nodes, cut down until they cover no node and
/// overlap no other. A guess is below length_limit, and 0 where there is no terminal. Returns the rise of the
/// dual objective.
template <class Graph, class Flood>
Length128 start_from_guess(const Graph& graph, Flood& flood, TerminalRange terminals,
                           std::span<const typename Flood::Length> guess) {
  using Length = typename Flood::Length;
  Length128 rise = 0;
  for (RegionId terminal = terminals.begin; terminal < terminals.end; ++terminal) {
    const NodeId node = flood.regions[terminal].terminal_node;
    const auto& star = graph.star(node);
    Length radius = guess[node];
    for (unsigned slot = 0; slot < max_degree; ++slot) {
      // The two ends share the overlap.
      const Length room = star.length(slot) + guess[node];
      radius =
          std::min({radius, star.length(slot), (room - std::min(room, guess[star.neighbour[slot]])) / 2});
    }
    flood.set_radius(terminal, radius);
    rise += radius;
  }
  return rise;
}

/// Before any search: grows each unmatched terminal alone until it reaches another region, and matches the
/// two if that is unmatched too. A search would do the same, but it has to finish each event before it knows
/// the next. Here each sweep takes one step for all terminals, and the processor works on several at once.
template <class Graph, class Flood, class Kernels>
class GreedyStart {
 public:
  using Length = typename Flood::Length;

  /// Lists in `unmatched` all that are left, and perhaps a few more. Returns the rise of the dual objective.
  Length128 run(const Graph& graph, Flood& flood, TerminalRange terminals, BandSet allowed,
                std::vector<RegionId>& unmatched) {
    graph_ = &graph;
    flood_ = &flood;
    allowed_ = allowed;
    rise_ = 0;
    unmatched.clear();
    Prefetcher prefetcher(graph, flood, terminals, 3);
    for (RegionId begin = terminals.begin; begin < terminals.end; begin += batch) {
      const RegionId end = std::min(begin + batch, terminals.end);
      waiting_ = 0;
      for (RegionId terminal = begin; terminal < end; ++terminal) {
        if (terminal % 8 == 0) prefetcher.move_to(terminal);
        if (flood.state(terminal) == GrowthState::unmatched &&
            is_within(flood.growth[terminal].bands, allowed))
          grow(terminal, 1);
      }
      for (unsigned area = 2; area <= largest_area; ++area) sweep(area);
      list_unmatched({begin, end}, unmatched);
    }
    return rise_;
  }

 private:
  static constexpr RegionId batch = 1024;
  static constexpr unsigned largest_area = 3;

  /// A terminal whose region has reached an uncovered node.
  struct Cover {
    RegionId terminal;
    NodeId node;
  };

  void list_unmatched(TerminalRange terminals, std::vector<RegionId>& unmatched) const {
    std::size_t size = unmatched.size();
    unmatched.resize(size + (terminals.end - terminals.begin));
    for (RegionId terminal = terminals.begin; terminal < terminals.end; ++terminal) {
      unmatched[size] = terminal;
      size += flood_->state(terminal) == GrowthState::unmatched;
    }
    unmatched.resize(size);
  }

  /// Each region that is waiting covers its node, and so comes to this area.
  void sweep(unsigned area) {
    for (const Cover cover : std::span(covers_).first(std::exchange(waiting_, 0))) {
      if (flood_->state(cover.terminal) != GrowthState::unmatched ||
          flood_->nodes[cover.node].owner != no_region ||
          !is_within(flood_->bands.footprint(cover.node), allowed_))
        continue;
      flood_->cover(cover.node, cover.terminal, cover.terminal, flood_->growth[cover.terminal].intercept);
      grow(cover.terminal, area);
    }
  }

  /// Up to the next event. Of simultaneous ones it takes a match, or else a node to cover.
  void grow(RegionId terminal, unsigned area) {
    const Length radius = flood_->growth[terminal].intercept;
    Length slack = never<Length>;
    unsigned matches = 0;
    unsigned covers = 0;
    NodeId far = 0;
    NodeId node = flood_->regions[terminal].terminal_node;
    for (unsigned scanned = 0; scanned < area; ++scanned, node = flood_->nodes[node].below) {
      const auto& star = graph_->star(node);
      const auto across = Kernels::look_across(*flood_, star);
      const auto times = Kernels::outward_times(across, terminal, radius + flood_->nodes[node].offset);
      const Length time = Kernels::earliest(times);
      const unsigned closing = Kernels::at(times, time);
      const unsigned to_match = closing & Kernels::unmatched(across);
      const unsigned to_cover = closing & Kernels::uncovered(across);
      const NodeId reached =
          star.neighbour[std::countr_zero(to_match | (to_cover << max_degree)) % max_degree];
      const bool is_better = (time < slack) | ((time == slack) & (to_match != 0));
      slack = is_better ? time : slack;
      far = is_better ? reached : far;
      matches = is_better ? to_match : matches;
      covers = is_better ? to_cover : covers;
    }
    if (slack >= length_limit<Length> - radius) return;
    flood_->set_radius(terminal, radius + slack);
    rise_ += slack;
    covers_[waiting_] = {terminal, far};
    waiting_ += (matches == 0) & (covers != 0);
    const Node<Length>& partner = flood_->nodes[far];
    if (matches == 0 || !is_within(flood_->growth[partner.owner].bands, allowed_)) return;
    flood_->set_state(terminal, GrowthState::frozen, 0);
    flood_->set_state(partner.owner, GrowthState::frozen, 0);
    flood_->match(terminal, partner.owner, {terminal, partner.source});
  }

  const Graph* graph_ = nullptr;
  Flood* flood_ = nullptr;
  BandSet allowed_ = all_bands;
  Length128 rise_ = 0;
  std::array<Cover, batch> covers_;
  std::size_t waiting_ = 0;
};

}  // namespace kasteleyn::tjoin
