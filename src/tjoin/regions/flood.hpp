#pragma once

#include <cassert>
#include <cstdint>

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
  RegionId from = no_region;  ///< In the region that holds this record.
  RegionId to = no_region;

  [[nodiscard]] CompressedEdge reversed() const { return {to, from}; }
  [[nodiscard]] bool exists() const { return from != no_region; }
};

/// How a region's radius changes with time. Between searches none grows or shrinks.
/// The values are bits, for the sake of the edge scan.
enum class GrowthState : std::uint8_t {
  frozen = 0,     ///< Matched and outside every tree, or absorbed; or a root that a Forest starts late.
  growing = 1,    ///< An outer region of the tree: the root, or the mate of a shrinking one.
  shrinking = 2,  ///< An inner region of the tree. Its parent and its mate grow.
  unmatched = 4,  ///< Frozen too, but without a mate.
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
  NodeId below = 0;  ///< The next node in the owner's stack. Meaningless at the bottom.
};

/// The part of a region that a scan of the neighbours reads. That of no_region is always 0 and frozen.
/// Packed, since a wide intercept would pad it by more than half.
template <class Length>
struct [[gnu::packed, gnu::aligned(4)]] Growth {
  /// The radius is a linear function of the search's time, and this is its value at time 0. The radius is
  /// never below the core radius. Once absorbed: the blossom's radius at that moment, the same all round the
  /// cycle.
  Length intercept = 0;
  GrowthState state = GrowthState::frozen;
  /// While outermost: CycleFinder has passed it, and false between events.
  /// Once absorbed: it was the first of its cycle.
  bool marked = false;
  BandSet bands = 0;  ///< Holds the footprint of every node that the region covers.
};

/// A run of nodes, linked through Node::below.
struct NodeStack {
  NodeId top = 0;
  std::uint32_t area = 0;  ///< How many.
};

/// A terminal's region, and every blossom that it has become. A blossom has no record of its own: as in union
/// by size, the largest region of its cycle represents it, keeps its number, radius and stack, and absorbs
/// the others. A region that is not absorbed is outermost.
struct Region {
  /// Every node that it covers. From the top: its shell, ordered by depth; the stacks of the regions of its
  /// newest cycle; the shell from before that cycle; and so on down to its terminal.
  NodeStack stack;
  NodeId terminal_node = 0;  ///< At the bottom of the stack, with offset 0 while the region is outermost.
  /// The head of the list of all that it has absorbed, newest first. Each cycle adds an even number.
  RegionId last_absorbed = no_region;
  /// While outermost: to its mate, which holds the reverse, or none for the root and an unmatched region.
  /// Once absorbed: to the next region in the cycle.
  CompressedEdge mate;
  /// While shrinking: towards the root. Once absorbed: to the previous region in the cycle.
  CompressedEdge parent;
  RegionId absorbed_by = no_region;  ///< The blossom in whose list it is; no_region while outermost.
  /// Once absorbed: the next in that list, from the same cycle or an older one with no larger radius.
  RegionId absorbed_before = no_region;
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
    nodes.edit(node) = {.owner = terminal, .source = terminal};
    growth.edit(terminal) = {.state = GrowthState::unmatched, .bands = bands.footprint(node)};
    regions.edit(terminal) = {.stack = {node, 1}, .terminal_node = node, .mate = {}, .parent = {}};
  }

  [[nodiscard]] RegionId owner_of(RegionId terminal) const {
    return nodes[regions[terminal].terminal_node].owner;
  }
  [[nodiscard]] GrowthState state(RegionId region) const { return growth[region].state; }
  [[nodiscard]] bool is_blossom(RegionId region) const { return regions[region].last_absorbed != no_region; }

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
    nodes.edit(node) = {
        .offset = Length{0} - radius, .owner = owner, .source = source, .below = region.stack.top};
    region.stack.top = node;
    ++region.stack.area;
    if (bands.exist()) growth.edit(owner).bands |= bands.footprint(node);
  }

  /// Whether the top of the stack was covered since the region's newest cycle closed, or since it began.
  [[nodiscard]] bool has_shell(RegionId id) const {
    const Region& region = regions[id];
    return region.stack.top !=
           (is_blossom(id) ? regions[region.last_absorbed].stack.top : region.terminal_node);
  }

  /// The radius at which the shell has no width: that at which the newest cycle closed, or 0.
  [[nodiscard]] Length core_radius(RegionId region) const {
    return cycle_radius(regions[region].last_absorbed);
  }

  /// The radius of the blossom when it closed the cycle that holds this region.
  [[nodiscard]] Length cycle_radius(RegionId absorbed) const { return growth[absorbed].intercept; }
  [[nodiscard]] bool opens_cycle(RegionId absorbed) const { return growth[absorbed].marked; }

  NodeId uncover_top(RegionId owner) {
    assert(has_shell(owner));
    Region& region = regions.edit(owner);
    const NodeId node = region.stack.top;
    region.stack.top = nodes[node].below;
    --region.stack.area;
    nodes.edit(node) = {};
    return node;
  }
};

}  // namespace kasteleyn::tjoin
