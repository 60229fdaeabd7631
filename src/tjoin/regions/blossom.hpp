#pragma once

#include <algorithm>
#include <cassert>
#include <span>
#include <utility>
#include <vector>

#include "tjoin/regions/flood.hpp"

namespace kasteleyn::tjoin {

/// One region of a blossom's odd cycle.
struct BlossomChild {
  RegionId region = no_region;
  CompressedEdge to_next = {};
};

struct Relabelled {
  std::uint32_t area = 0;
  bool in_range = true;  ///< The offsets are still within the limit.
};

/// Hands the nodes of a stack that lies in no other to `owner`.
template <class Flood, class Length>
Relabelled relabel(Flood& flood, NodeId terminal_node, RegionId owner, Length shift) {
  Length biased_offsets = 0;
  std::uint32_t area = 0;
  NodeId id = terminal_node;
  do {
    Node<Length>& node = flood.nodes.edit(id);
    node.owner = owner;
    node.offset += shift;
    biased_offsets |= node.offset + length_limit<Length>;
    id = node.below;
    ++area;
  } while (id != terminal_node);
  return {area, biased_offsets < 2 * length_limit<Length>};
}

/// Makes a blossom of the cycle, which the region at the index `representative` becomes. Only the others are
/// relabelled, so nesting costs nothing. Returns whether their offsets are still within the limit.
template <class Flood, class Length, std::size_t extent>
bool close_cycle(Flood& flood, std::span<const BlossomChild, extent> cycle, std::size_t representative,
                 Length now) {
  assert(cycle.size() >= 3 && cycle.size() % 2 == 1);
  const auto after = [&](std::size_t index) { return index + 1 == cycle.size() ? 0 : index + 1; };
  const RegionId blossom_id = cycle[representative].region;
  const Length cycle_radius = flood.radius(blossom_id, now);
  Region& blossom = flood.regions.edit(blossom_id);
  bool in_range = true;
  std::size_t index = representative;
  for (std::size_t step = 1; step < cycle.size(); ++step) {
    const CompressedEdge from_previous = cycle[index].to_next;
    index = after(index);
    const RegionId id = cycle[index].region;
    const Length radius = flood.radius(id, now);
    const BandSet bands = flood.growth[id].bands;
    flood.growth.edit(id) = {.intercept = cycle_radius, .state = GrowthState::absorbed, .bands = bands};
    flood.growth.edit(blossom_id).bands |= bands;

    Region& region = flood.regions.edit(id);
    region.mate = from_previous.reversed();
    region.member = {blossom_id, std::exchange(blossom.last_absorbed, id)};
    region.area = blossom.area += region.area;
    in_range &= relabel(flood, region.terminal_node, blossom_id, radius - cycle_radius).in_range;
    flood.splice(blossom_id, id);
  }
  flood.open_cycle_with(cycle[after(representative)].region, cycle[index].to_next.reversed());
  return in_range;
}

/// Lists the cycle that ends with the absorbed region `last`; its representative comes last in the list.
/// Returns the end of the blossom's next older cycle.
template <class Flood>
RegionId read_cycle(const Flood& flood, RegionId last, std::vector<BlossomChild>& cycle) {
  cycle.clear();
  for (RegionId id = last;; id = flood.regions[id].member.older) {
    cycle.push_back({id, flood.regions[id].mate});
    if (!flood.opens_cycle(id)) continue;
    cycle.push_back({flood.regions[id].member.blossom, flood.closing_edge(id)});
    return flood.regions[id].member.older;
  }
}

/// Undoes the newest close_cycle of a blossom that has shrunk to its core, and lists the cycle. The regions
/// that it frees are frozen, and their compressed edges are for the caller to set.
template <class Flood>
[[gnu::noinline]] void open_cycle(Flood& flood, RegionId blossom_id, std::vector<BlossomChild>& cycle) {
  assert(flood.is_blossom(blossom_id) && !flood.has_shell(blossom_id));
  const auto cycle_radius = flood.core_radius(blossom_id);
  Region& blossom = flood.regions.edit(blossom_id);
  blossom.last_absorbed = read_cycle(flood, blossom.last_absorbed, cycle);
  for (const BlossomChild& child : std::span(cycle).first(cycle.size() - 1)) {
    Region& region = flood.regions.edit(child.region);
    // Its terminal lies as deep as before, and is to have offset 0 again.
    const auto offset = flood.nodes[region.terminal_node].offset;
    const BandSet bands = flood.growth[child.region].bands;
    flood.growth.edit(child.region) = {.intercept = cycle_radius + offset, .bands = bands};
    flood.splice(blossom_id, child.region);
    region.area = relabel(flood, region.terminal_node, child.region, -offset).area;
    blossom.area -= region.area;
  }
}

inline std::size_t index_in(std::span<const BlossomChild> cycle, RegionId region) {
  return static_cast<std::size_t>(std::ranges::find(cycle, region, &BlossomChild::region) - cycle.begin());
}

/// Turns the cycle, and mirrors it if need be, so that it starts at `from` and reaches `to` after an even
/// number of steps, which it returns.
[[gnu::noinline]] inline std::size_t turn_to_even_path(std::vector<BlossomChild>& cycle, RegionId from,
                                                       RegionId to) {
  std::rotate(cycle.begin(), std::ranges::find(cycle, from, &BlossomChild::region), cycle.end());
  const std::size_t steps = index_in(cycle, to);
  if (steps % 2 == 0) return steps;
  std::reverse(cycle.begin() + 1, cycle.end());
  const CompressedEdge closing = cycle.front().to_next.reversed();
  for (std::size_t index = 1; index < cycle.size(); ++index)
    cycle[index - 1].to_next = cycle[index].to_next.reversed();
  cycle.back().to_next = closing;
  return cycle.size() - steps;
}

/// Calls pair(a, b, edge from a to b) for `count` successive regions after the one at `index`, two at a time.
template <class Pair>
void pair_up(std::span<const BlossomChild> cycle, std::size_t index, std::size_t count, Pair pair) {
  const auto advance = [&] { return cycle[index = index + 1 == cycle.size() ? 0 : index + 1]; };
  for (; count > 0; count -= 2) {
    const BlossomChild first = advance();
    pair(first.region, advance().region, first.to_next);
  }
}

}  // namespace kasteleyn::tjoin
