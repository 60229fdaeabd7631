#pragma once

#include <cassert>
#include <cstdint>
#include <utility>

#include "tjoin/graph/bands.hpp"
#include "tjoin/graph/types.hpp"
#include "tjoin/regions/table.hpp"

namespace kasteleyn::tjoin {

/// Terminals count from 1. A region has the number of one of its terminals.
using RegionId = std::uint32_t;
constexpr RegionId no_region = 0;

struct TerminalRange {
  RegionId begin = 0;
  RegionId end = 0;
};

/// Stands for a shortest path between two terminals whose regions touch along it, so that the path is tight.
/// It names terminals and not regions, and so stays valid whatever blossoms form round them.
struct CompressedEdge {
  RegionId from;  ///< In the region that holds this record.
  RegionId to;

  [[nodiscard]] CompressedEdge reversed() const { return {to, from}; }
  [[nodiscard]] bool exists() const { return from != no_region; }
};

/// How a region's radius changes with time. Between searches none grows or shrinks.
/// The values are bits, for the sake of the edge scan.
enum class GrowthState : std::uint8_t {
  frozen = 0,     ///< Matched and outside every tree; or a root that a Forest starts late.
  growing = 1,    ///< An outer region of the tree: the root, or the mate of a shrinking one.
  shrinking = 2,  ///< An inner region of the tree. Its parent and its mate grow.
  unmatched = 4,  ///< Frozen too, but without a mate.
  /// Frozen too. It was growing when a search was cut short. Since then neither it nor its mate has changed,
  /// and no search has followed the trail through it.
  on_trail = 8,
  absorbed = 16,  ///< Part of a blossom that another region represents.
};

constexpr bool is_in_tree(GrowthState state) {
  return state == GrowthState::growing || state == GrowthState::shrinking;
}

/// Tells one search from the others in the same flood. None has the series 0.
struct SearchId {
  std::uint32_t series;
  std::uint32_t number;

  bool operator==(const SearchId&) const = default;
};

/// A node is covered if it lies in some region. Its depth is how far it lies below that region's rim.
/// All fields of an uncovered node are 0.
template <class Length>
struct Node {
  /// Its depth less its owner's radius, so that it holds while the owner grows or shrinks. It may be
  /// negative, but the depth never is.
  Length offset = 0;
  RegionId owner = no_region;  ///< The outermost region that covers it, in whose stack it is.
  /// The terminal that it was reached from, which has the same owner and lies no less deep. A terminal is its
  /// own source.
  RegionId source = no_region;
  NodeId below = 0;  ///< The next node in the owner's stack. From the bottom it leads round to the top.
};

/// The part of a region that a scan of the neighbours reads. That of no_region is always 0 and frozen.
/// Packed, since a wide intercept would pad it by more than half.
template <class Length>
struct [[gnu::packed, gnu::aligned(4)]] Growth {
  /// The radius is a linear function of the search's time, and this is its value at time 0. The radius is
  /// never below the core radius. For an absorbed region, see Flood::cycle_radius and Flood::closing_edge.
  Length intercept = 0;
  GrowthState state = GrowthState::frozen;
  /// While outermost: CycleFinder has passed it, and false between events.
  /// Once absorbed: it was the first of its cycle.
  bool marked = false;
  BandSet bands = 0;  ///< Holds the footprint of every node that the region covers.
};

/// Successive nodes, linked through Node::below.
struct NodeRun {
  NodeId first = 0;
  std::uint32_t area = 0;  ///< How many.
};

/// An absorbed region's place in the list of a blossom.
struct Membership {
  RegionId blossom;
  RegionId older;  ///< The next in the list, from the same cycle or an older one with no larger radius.
};

/// A terminal's region, and every blossom that it has become. A blossom has no record of its own: as in union
/// by size, the largest region of its cycle represents it, keeps its number, radius and stack, and absorbs
/// the others. A region that is not absorbed is outermost.
///
/// The stack holds every node that it covers. From the top: its shell, ordered by depth; the stacks of the
/// regions of its newest cycle; the shell from before that cycle; and so on down to its terminal.
struct Region {
  NodeId terminal_node = 0;  ///< At the bottom of the stack, with offset 0 while the region is outermost.
  /// The nodes in the stack. For an absorbed region, see Flood::core_area and Flood::closing_edge.
  std::uint32_t area = 1;
  /// The head of the list of all that it has absorbed, newest first. Each cycle adds an even number.
  RegionId last_absorbed = no_region;
  /// While outermost: to its mate, which holds the reverse, or none for the root and an unmatched region.
  /// Once absorbed: to the previous region in the cycle.
  CompressedEdge mate = {};
  union {
    SearchId search = {};   ///< Growing, on a trail or unmatched: the last search in which it grew, if any.
    CompressedEdge parent;  ///< Shrinking, or the mate of a region on a trail: towards the root.
    Membership member;      ///< Absorbed.
  };
};

/// The dual solution, seen as regions that flood the graph from the terminals, and the matching between them.
/// It is feasible: the depths of an edge's ends, in different regions, never add up to more than its length.
/// tjoin/debug/invariants.hpp checks that, and all that is said at the fields above.
template <class LengthType, template <class> class TableType = Table>
struct Flood {
  using Length = LengthType;

  TableType<Node<Length>> nodes;
  TableType<Growth<Length>> growth;
  TableType<Region> regions;
  Bands bands;

  /// Every node and region must be written afterwards.
  void reset(NodeId node_count, RegionId terminal_count) {
    nodes.reset(node_count);
    growth.reset(std::size_t{terminal_count} + 1);
    regions.reset(std::size_t{terminal_count} + 1);
    growth.edit(no_region) = {};
    regions.edit(no_region) = {};
  }

  void add_terminal(RegionId terminal, NodeId node) {
    nodes.edit(node) = {.owner = terminal, .source = terminal, .below = node};
    growth.edit(terminal) = {.state = GrowthState::unmatched, .bands = bands.footprint(node)};
    regions.edit(terminal) = {.terminal_node = node, .search = {}};
  }

  [[nodiscard]] RegionId owner_of(RegionId terminal) const {
    return nodes[regions[terminal].terminal_node].owner;
  }
  [[nodiscard]] GrowthState state(RegionId region) const { return growth[region].state; }
  [[nodiscard]] bool is_blossom(RegionId region) const { return regions[region].last_absorbed != no_region; }

  [[nodiscard]] bool is_absorbed(RegionId region) const { return state(region) == GrowthState::absorbed; }

  /// Of an outermost region's stack.
  [[nodiscard]] NodeId top(RegionId region) const { return nodes[regions[region].terminal_node].below; }
  /// An outermost region's nodes from the top down. They stay a run when it is absorbed.
  [[nodiscard]] NodeRun stack(RegionId region) const { return {top(region), regions[region].area}; }
  /// The same nodes from the terminal on, which saves a load.
  [[nodiscard]] NodeRun nodes_of(RegionId region) const {
    return {regions[region].terminal_node, regions[region].area};
  }

  /// What a radius gains from time 0 to `now`: +now, -now or 0.
  [[nodiscard]] static Length radius_change(GrowthState state, Length now) {
    const auto bits = static_cast<Length>(state);
    return ((bits & 1) - ((bits >> 1) & 1)) * now;
  }

  [[nodiscard]] Length radius(RegionId region, Length now) const {
    return growth[region].intercept + radius_change(state(region), now);
  }

  /// How far the node lies below the rim of its owner at time 0 of the search, had the state always held.
  [[nodiscard]] Length intercept(const Node<Length>& node) const {
    return growth[node.owner].intercept + node.offset;
  }
  /// The same between searches.
  [[nodiscard]] Length depth(NodeId node) const { return intercept(nodes[node]); }

  /// Leaves the radius at `now` as it is.
  void set_state(RegionId region, GrowthState state, Length now) {
    Growth<Length> entry = growth[region];
    entry.intercept += radius_change(entry.state, now) - radius_change(state, now);
    entry.state = state;
    growth.edit(region) = entry;
  }

  /// The same, more quickly, for a region that is in no tree.
  void enter_tree(RegionId region, GrowthState state, Length now) {
    assert(!is_in_tree(growth[region].state) && is_in_tree(state));
    Growth<Length>& entry = growth.edit(region);
    entry.intercept += state == GrowthState::growing ? Length{0} - now : now;
    entry.state = state;
  }

  /// Between searches.
  void set_radius(RegionId region, Length radius) { growth.edit(region).intercept = radius; }

  [[nodiscard]] TerminalRange terminals() const { return {1, regions.size()}; }

  void match(RegionId region, RegionId other, CompressedEdge edge) {
    regions.edit(region).mate = edge;
    regions.edit(other).mate = edge.reversed();
  }

  /// Puts the node on the rim of a region that has the given radius.
  void cover(NodeId node, RegionId owner, RegionId source, Length radius) {
    assert(nodes[node].owner == no_region);
    Region& region = regions.edit(owner);
    const NodeId below = std::exchange(nodes.edit(region.terminal_node).below, node);
    nodes.edit(node) = {.offset = Length{0} - radius, .owner = owner, .source = source, .below = below};
    ++region.area;
    if (bands.exist()) growth.edit(owner).bands |= bands.footprint(node);
  }

  /// Whether the top of the stack was covered since the region's newest cycle closed, or since it began.
  [[nodiscard]] bool has_shell(RegionId region) const { return regions[region].area != core_area(region); }

  /// The area without the shell. The last region of a cycle holds it, and no_region holds 1.
  [[nodiscard]] std::uint32_t core_area(RegionId region) const {
    return regions[regions[region].last_absorbed].area;
  }

  /// The radius at which the shell has no width: that at which the newest cycle closed, or 0.
  [[nodiscard]] Length core_radius(RegionId region) const {
    return cycle_radius(regions[region].last_absorbed);
  }

  /// The radius of the blossom when it closed the cycle that ends with the absorbed region `last`.
  [[nodiscard]] Length cycle_radius(RegionId last) const { return growth[last].intercept; }
  [[nodiscard]] bool opens_cycle(RegionId absorbed) const { return growth[absorbed].marked; }

  /// From the representative to the last region of the cycle that `first` opens. A cycle has one more edge
  /// than absorbed regions, so the first of them holds this one in place of an area and a radius.
  [[nodiscard]] CompressedEdge closing_edge(RegionId first) const {
    return {regions[first].area, static_cast<RegionId>(growth[first].intercept)};
  }
  void open_cycle_with(RegionId first, CompressedEdge closing_edge) {
    regions.edit(first).area = closing_edge.from;
    growth.edit(first).intercept = closing_edge.to;
    growth.edit(first).marked = true;
  }

  /// Puts one stack on top of the other. Doing that again takes it off.
  void splice(RegionId a, RegionId b) {
    std::swap(nodes.edit(regions[a].terminal_node).below, nodes.edit(regions[b].terminal_node).below);
  }

  NodeId uncover_top(RegionId owner) {
    assert(has_shell(owner));
    Region& region = regions.edit(owner);
    const NodeId node = top(owner);
    nodes.edit(region.terminal_node).below = nodes[node].below;
    --region.area;
    nodes.edit(node) = {};
    return node;
  }
};

}  // namespace kasteleyn::tjoin
