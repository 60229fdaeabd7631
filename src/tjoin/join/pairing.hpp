#pragma once

#include <algorithm>
#include <vector>

#include "tjoin/regions/blossom.hpp"
#include "tjoin/regions/flood.hpp"

namespace kasteleyn::tjoin {

/// Two terminals that the join connects by a shortest path.
template <class Length>
struct TerminalPair {
  NodeId from;
  NodeId to;
  Length length;
};

/// The pair that a compressed edge stands for, between regions whose rims lie at `depth` in the flood.
template <class Flood, class Length>
TerminalPair<Length> pair_of(const Flood& flood, CompressedEdge edge, Length depth) {
  const NodeId from = flood.regions[edge.from].terminal_node;
  const NodeId to = flood.regions[edge.to].terminal_node;
  return {from, to, flood.depth(from) + flood.depth(to) - (2 * depth)};
}

/// Unwinds matched blossoms into pairs of terminals, and leaves the flood as it is.
template <class Flood>
class Unwinder {
 public:
  using Length = typename Flood::Length;

  /// Calls emit(edge, depth) for every pair within an outermost blossom, with the arguments of pair_of.
  template <class Emit>
  void unwind(const Flood& flood, RegionId blossom, Emit emit) {
    pending_.clear();
    for (Entry next = {blossom, flood.regions[blossom].mate.from};; pending_.pop_back()) {
      unwind_cycles(flood, next, emit);
      if (pending_.empty()) return;
      next = pending_.back();
    }
  }

 private:
  /// A blossom, and its terminal that is paired outside it.
  struct Entry {
    RegionId blossom;
    RegionId terminal;
  };

  /// Pairs up each cycle that one region has closed, from the outside in. Absorbed blossoms are left pending.
  template <class Emit>
  void unwind_cycles(const Flood& flood, Entry entry, Emit emit) {
    const RegionId blossom = entry.blossom;
    const Length terminal_depth = flood.depth(flood.regions[blossom].terminal_node);
    RegionId holder = holder_of(flood, entry);
    const auto enter = [&](RegionId region, RegionId terminal) {
      if (region == blossom) {
        entry.terminal = terminal;
        holder = holder_of(flood, entry);
      } else if (flood.is_blossom(region)) {
        pending_.push_back({region, terminal});
      }
    };
    for (RegionId last = flood.regions[blossom].last_absorbed; last != no_region;) {
      const Length depth = terminal_depth - flood.cycle_radius(last);
      last = read_cycle(flood, last, cycle_);
      // A terminal that is in none of this cycle's absorbed regions is in the representative, which comes
      // last.
      const std::size_t base = std::min(index_in(cycle_, holder), cycle_.size() - 1);
      if (base + 1 < cycle_.size()) enter(holder, entry.terminal);
      pair_up(cycle_, base, cycle_.size() - 1, [&](RegionId a, RegionId b, CompressedEdge edge) {
        emit(edge, depth);
        enter(a, edge.from);
        enter(b, edge.to);
      });
    }
  }

  /// The region that the blossom absorbed with the terminal in it, or the blossom for its own terminal.
  /// Each step about doubles the area, so there are few.
  static RegionId holder_of(const Flood& flood, Entry entry) {
    RegionId holder = entry.terminal;
    while (holder != entry.blossom && flood.regions[holder].member.blossom != entry.blossom)
      holder = flood.regions[holder].member.blossom;
    return holder;
  }

  std::vector<BlossomChild> cycle_;
  std::vector<Entry> pending_;
};

}  // namespace kasteleyn::tjoin
