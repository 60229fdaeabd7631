#pragma once

#include <algorithm>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <vector>

#include "tjoin/certificate/certificate.hpp"
#include "tjoin/join/pairing.hpp"
#include "tjoin/join/path_finder.hpp"
#include "tjoin/regions/dual_tree.hpp"
#include "tjoin/regions/flood.hpp"

namespace kasteleyn::tjoin {

/// The engines check their invariants on request only in such a build, and hold no code for it otherwise.
#ifdef NDEBUG
constexpr bool debug_build = false;
#else
constexpr bool debug_build = true;
#endif

template <class Length>
struct Moment {
  Length128 dual_objective = 0;  ///< As the caller has added it up, until `now`.
  bool in_search = false;        ///< Between two events of a search, and not between two searches.
  bool in_forest = false;        ///< The search is a forest, whose late roots are frozen.
  Length now = 0;
  /// No edge has got longer. Otherwise a compressed edge may stand for a path that no longer exists.
  bool edges_are_tight = true;
};

/// Checks all that regions/flood.hpp says of a flood. The work is near-linear in the graph, apart from a
/// shortest-path search for each compressed edge.
template <class Graph, class Flood>
class InvariantChecker {
 public:
  using Length = typename Flood::Length;

  InvariantChecker(const Graph& graph, const Flood& flood, const Moment<Length>& moment)
      : graph_(graph), flood_(flood), moment_(moment), frozen_(flood) {}

  void check() {
    const Growth<Length> none = flood_.growth[no_region];
    require(none.intercept == 0 && none.state == GrowthState::frozen, "no_region has changed", no_region);
    for_each_region([&](RegionId id) { frozen_.set_state(id, GrowthState::frozen, moment_.now); });

    for (NodeId node = 0; node < graph_.node_count(); ++node) check_node(node);
    for_each_region([&](RegionId id) { check_stack_and_cycles(id); });
    check_counts();
    for_each_region([&](RegionId id) { is_outermost(id) ? check_tree_and_mate(id) : check_cycle_edges(id); });
    check_dual_solution();
  }

 private:
  static void require(bool holds, const char* fault, std::uint32_t where) {
    if (!holds) throw std::logic_error(std::string(fault) + " (number " + std::to_string(where) + ")");
  }

  /// Differences wrap round, so the upper half of the range stands for the negative numbers.
  static bool is_at_most(Length a, Length b) { return static_cast<Length>(b - a) <= ~Length{0} / 2; }

  /// A region of area 0 is only set aside.
  template <class Visit>
  void for_each_region(Visit visit) const {
    for (RegionId id = 1; id < flood_.regions.size(); ++id) {
      if (flood_.regions[id].stack.area > 0) visit(id);
    }
  }

  [[nodiscard]] bool is_outermost(RegionId id) const { return flood_.regions[id].absorbed_by == no_region; }

  [[nodiscard]] bool contains(RegionId region, RegionId terminal) const {
    while (terminal != no_region && terminal != region) terminal = flood_.regions[terminal].absorbed_by;
    return terminal == region;
  }

  void check_node(NodeId id) const {
    const Node<Length>& node = flood_.nodes[id];
    if (node.owner == no_region) {
      require(node.offset == 0 && node.source == no_region && node.below == 0, "an uncovered node is not 0",
              id);
      return;
    }
    require(is_outermost(node.owner), "a node's owner is absorbed", id);
    require(contains(node.owner, node.source), "a node's source is not in its owner", id);
    require(is_at_most(0, frozen_.depth(id)), "a node lies outside its owner's rim", id);
    require(is_at_most(frozen_.depth(id), frozen_.depth(flood_.regions[node.source].terminal_node)),
            "a node lies deeper than its source", id);
    require(is_within(flood_.bands.footprint(id), flood_.growth[node.owner].bands),
            "a node lies outside its owner's bands", id);
  }

  /// Walks down the stack and the list of absorbed regions together, and steps over the stacks of these.
  void check_stack_and_cycles(RegionId id) const {
    const Region& region = flood_.regions[id];
    const RegionId owner = flood_.owner_of(id);
    require(contains(owner, id) && flood_.nodes[region.terminal_node].source == id, "a terminal is misplaced",
            id);
    std::uint64_t area = 1;
    unsigned in_cycle = 0;
    RegionId child = region.last_absorbed;
    for (NodeId node = region.stack.top; node != region.terminal_node; node = flood_.nodes[node].below) {
      if (child != no_region && node == flood_.regions[child].stack.top) {
        check_place_in_cycle(id, child, ++in_cycle);
        if (flood_.opens_cycle(child)) in_cycle = 0;
        area += flood_.regions[child].stack.area;
        node = flood_.regions[child].terminal_node;
        child = flood_.regions[child].absorbed_before;
      } else {
        require(in_cycle == 0 && flood_.nodes[node].owner == owner, "a stack holds a foreign node", id);
        check_shell_node(id, node, child);
        ++area;
      }
      require(area <= region.stack.area, "a stack does not end at its terminal", id);
    }
    require(area == region.stack.area, "a stack's area is wrong", id);
    require(child == no_region && in_cycle == 0, "an absorbed region is not in the stack", id);
  }

  /// `child` is the next absorbed region below the node.
  void check_shell_node(RegionId id, NodeId node, RegionId child) const {
    const NodeId below = flood_.nodes[node].below;
    const Length terminal_offset = flood_.nodes[flood_.regions[id].terminal_node].offset;
    const Length covered_at = terminal_offset - flood_.nodes[node].offset;
    require(is_at_most(flood_.cycle_radius(child), covered_at), "a shell reaches into the core", id);
    if (child != no_region && below == flood_.regions[child].stack.top) return;
    require(is_at_most(flood_.nodes[node].offset, flood_.nodes[below].offset), "a shell is out of order", id);
  }

  /// `place` counts from 1 at the cycle's newest region.
  void check_place_in_cycle(RegionId blossom, RegionId child, unsigned place) const {
    const Region& region = flood_.regions[child];
    const RegionId older = region.absorbed_before;
    require(region.absorbed_by == blossom, "a region is in the wrong blossom's list", child);
    require(flood_.state(child) == GrowthState::frozen, "an absorbed region is not frozen", child);
    if (place == 1) require(contains(blossom, region.mate.to), "a cycle does not close", child);
    if (flood_.opens_cycle(child)) {
      require(place % 2 == 0, "a cycle is even", child);
      require(contains(blossom, region.parent.to), "a cycle does not start at its blossom", child);
      require(flood_.cycle_radius(older) <= flood_.cycle_radius(child), "an older cycle is larger", child);
    } else {
      require(older != no_region && flood_.cycle_radius(older) == flood_.cycle_radius(child),
              "a cycle has two radii", child);
      require(are_reverses(flood_.regions[older].mate, region.parent), "a cycle is broken", child);
    }
  }

  /// Each walk stays within one owner, so together these show that every node and region was met once.
  void check_counts() const {
    std::int64_t nodes =
        std::ranges::count_if(flood_.nodes.rows(), [](auto node) { return node.owner != no_region; });
    std::int64_t absorbed = 0;
    unsigned roots = 0;
    for_each_region([&](RegionId id) {
      const Region& region = flood_.regions[id];
      nodes -= is_outermost(id) ? region.stack.area : 0;
      absorbed += is_outermost(id) ? 0 : 1;
      for (RegionId child = region.last_absorbed; child != no_region;
           child = flood_.regions[child].absorbed_before) {
        --absorbed;
      }
      roots += flood_.state(id) == GrowthState::growing && !region.mate.exists();
    });
    require(nodes == 0, "a covered node is in no stack", 0);
    require(absorbed == 0, "an absorbed region is in no list", 0);
    require(moment_.in_forest || roots == (moment_.in_search ? 1 : 0), "the number of roots is wrong", roots);
  }

  void check_tree_and_mate(RegionId id) {
    const Region& region = flood_.regions[id];
    const GrowthState state = flood_.state(id);
    require(flood_.nodes[region.terminal_node].offset == 0, "an outermost terminal has an offset", id);
    require(!flood_.growth[id].marked, "a region is still marked", id);
    require(is_at_most(flood_.core_radius(id), frozen_.radius(id, 0)), "a radius is below the core", id);
    if (!region.mate.exists()) {
      const GrowthState waiting = moment_.in_forest ? GrowthState::frozen : GrowthState::unmatched;
      require(state == waiting || state == GrowthState::growing, "a region lacks its mate", id);
      return;
    }
    const RegionId mate = flood_.owner_of(region.mate.to);
    require(mate != id && are_reverses(region.mate, flood_.regions[mate].mate), "a match is one-sided", id);
    require(state != GrowthState::unmatched &&
                Flood::radius_change(state, 1) + Flood::radius_change(flood_.state(mate), 1) == 0,
            "mates do not keep in touch", id);
    check_edge(id, region.mate, 0);
    if (state != GrowthState::shrinking) return;
    require(moment_.in_search && flood_.state(flood_.owner_of(region.parent.to)) == GrowthState::growing,
            "a shrinking region's parent does not grow", id);
    check_edge(id, region.parent, 0);
  }

  void check_cycle_edges(RegionId id) {
    const Region& region = flood_.regions[id];
    const Length depth =
        frozen_.depth(flood_.regions[region.absorbed_by].terminal_node) - flood_.cycle_radius(id);
    check_edge(id, region.mate, depth);
    check_edge(id, region.parent, depth);
  }

  /// The two regions' rims lie at `depth` in the flood.
  void check_edge(RegionId id, CompressedEdge edge, Length depth) {
    require(contains(id, edge.from) && !contains(id, edge.to), "a compressed edge does not leave its region",
            id);
    if (!moment_.edges_are_tight) return;
    require(paths_.trace(graph_, pair_of(frozen_, edge, depth), [](EdgeId) {}),
            "a compressed edge is not tight", id);
  }

  static bool are_reverses(CompressedEdge a, CompressedEdge b) { return a.from == b.to && a.to == b.from; }

  void check_dual_solution() const {
    const Certificate dual = to_certificate(frozen_, graph_.node_count(), [](NodeId node) { return node; });
    Int128 total = 0;
    for (std::uint32_t id = 1; id < dual.branches.size(); ++id) {
      total += dual.branches[id].depth - dual.branches[dual.branches[id].parent].depth;
    }
    require(static_cast<Length128>(total) == moment_.dual_objective, "the dual objective is miscounted", 0);
    const TreeMetric tree(dual);
    for (NodeId node = 0; node < graph_.node_count(); ++node) {
      for (unsigned slot = 0; slot < max_degree; ++slot) {
        const Arc<Length> arc = graph_.arc(node, slot);
        require(static_cast<Length128>(tree.distance(dual.points[node], dual.points[arc.to])) <= arc.length,
                "an edge has a negative slack", node);
      }
    }
  }

  const Graph& graph_;
  const Flood& flood_;
  Moment<Length> moment_;
  Flood frozen_;  ///< A copy in which time has stopped, so that its depths are those at `now`.
  PathFinder<Graph> paths_;
};

/// Throws std::logic_error, which names the first broken invariant and its node or region.
template <class Graph, class Flood>
void check_invariants(const Graph& graph, const Flood& flood, const Moment<typename Flood::Length>& moment) {
  InvariantChecker<Graph, Flood>(graph, flood, moment).check();
}

}  // namespace kasteleyn::tjoin
