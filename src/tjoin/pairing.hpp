#pragma once

#include <vector>

#include "tjoin/blossom.hpp"
#include "tjoin/flood.hpp"

namespace kasteleyn::tjoin {

/// Two terminals that the join connects by a shortest path.
template <class Length>
struct TerminalPair {
  NodeId from;
  NodeId to;
  Length length;
};

/// Unwinds matched blossoms into pairs of terminals, and leaves the flood as it is.
template <class Flood>
class Pairing {
 public:
  using Length = typename Flood::Length;

  /// A region whose terminal `entry` is paired outside it, and whose rim lies at `depth` in the flood.
  struct Nested {
    RegionId region;
    RegionId entry;
    Length depth;
  };

  /// The pair that a link stands for, between regions whose rims lie at `depth`.
  static TerminalPair<Length> pair_of(const Flood& flood, Link link, Length depth) {
    const NodeId from = flood.regions[link.own].terminal;
    const NodeId to = flood.regions[link.other].terminal;
    return {from, to, flood.depth(from) + flood.depth(to) - (2 * depth)};
  }

  /// Emits the pairs in every cycle of the blossom and, through `defer`, names the blossoms that it absorbed.
  template <class Emit, class Defer>
  void unwind_cycles(const Flood& flood, const Nested& blossom, Emit emit, Defer defer) {
    const Length radius = flood.growth[blossom.region].intercept;
    RegionId entry = blossom.entry;
    RegionId holder = holder_of(flood, entry, blossom.region);
    for (RegionId last = flood.regions[blossom.region].last_absorbed; last != no_region;) {
      const Length depth = blossom.depth + radius - flood.regions[last].heir_radius;
      last = read_cycle(flood, last, cycle_);
      const auto enter = [&](RegionId region, RegionId terminal) {
        if (region == blossom.region) {
          entry = terminal;
          holder = holder_of(flood, entry, region);
        } else if (flood.is_blossom(region)) {
          defer(Nested{region, terminal, depth});
        }
      };
      // An entry that is in none of this cycle's absorbed regions is in the heir, which comes last.
      const std::size_t base = std::min(index_in(cycle_, holder), cycle_.size() - 1);
      if (base + 1 < cycle_.size()) enter(holder, entry);
      pair_up(cycle_, base, cycle_.size() - 1, [&](RegionId a, RegionId b, Link link) {
        emit(pair_of(flood, link, depth));
        enter(a, link.own);
        enter(b, link.other);
      });
    }
  }

  /// Emits every pair within the blossom.
  template <class Emit>
  void unwind(const Flood& flood, const Nested& blossom, Emit emit) {
    pending_.assign(1, blossom);
    while (!pending_.empty()) {
      const Nested next = pending_.back();
      pending_.pop_back();
      unwind_cycles(flood, next, emit, [this](const Nested& inner) { pending_.push_back(inner); });
    }
  }

  /// Emits every pair that belongs to the outermost regions from `first` to before `end`.
  template <class Emit>
  void for_each_pair(const Flood& flood, RegionId first, RegionId end, Emit emit) {
    for (RegionId id = first; id < end; ++id) {
      const Region<Length>& region = flood.regions[id];
      if (region.heir != no_region) continue;
      if (region.mate.own < region.mate.other) emit(pair_of(flood, region.mate, 0));
      if (flood.is_blossom(id)) unwind(flood, {id, region.mate.own, 0}, emit);
    }
  }

 private:
  /// The region that `blossom` absorbed with the terminal in it, or the blossom for its own terminal.
  /// Each step at least doubles the area, so there are few.
  static RegionId holder_of(const Flood& flood, RegionId terminal, RegionId blossom) {
    while (terminal != blossom && flood.regions[terminal].heir != blossom)
      terminal = flood.regions[terminal].heir;
    return terminal;
  }

  std::vector<Petal> cycle_;
  std::vector<Nested> pending_;
};

}  // namespace kasteleyn::tjoin
