#pragma once

#include <algorithm>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <utility>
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
    for_each_region([&](RegionId id) {
      if (is_outermost(id)) frozen_.set_state(id, GrowthState::frozen, moment_.now);
    });

    for (NodeId node = 0; node < graph_.node_count(); ++node) check_node(node);
    check_all_stacks();
    for_each_region([&](RegionId id) {
      if (is_outermost(id)) check_tree_and_mate(id);
    });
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
      if (flood_.regions[id].area > 0) visit(id);
    }
  }

  [[nodiscard]] bool is_outermost(RegionId id) const { return !flood_.is_absorbed(id); }

  [[nodiscard]] bool contains(RegionId region, RegionId terminal) const {
    while (terminal != region && flood_.is_absorbed(terminal))
      terminal = flood_.regions[terminal].member.blossom;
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

  /// Each walk stays within one owner, so the counts show that every node and region is met once.
  void check_all_stacks() {
    std::int64_t nodes =
        std::ranges::count_if(flood_.nodes.rows(), [](auto node) { return node.owner != no_region; });
    std::int64_t regions = 0;
    unsigned roots = 0;
    for_each_region([&](RegionId id) {
      ++regions;
      if (!is_outermost(id)) return;
      nodes -= flood_.regions[id].area;
      roots += flood_.state(id) == GrowthState::growing && !flood_.regions[id].mate.exists();
      for (unchecked_.emplace_back(id, flood_.stack(id)); !unchecked_.empty(); --regions) {
        const auto [region, stack] = unchecked_.back();
        unchecked_.pop_back();
        check_stack(region, stack);
      }
    });
    require(nodes == 0, "a covered node is in no stack", 0);
    require(regions == 0, "an absorbed region is in no list", 0);
    require(moment_.in_forest || roots == (moment_.in_search ? 1 : 0), "the number of roots is wrong", roots);
  }

  /// Walks down the stack and the list of absorbed regions together.
  void check_stack(RegionId id, NodeRun stack) {
    const NodeId terminal_node = flood_.regions[id].terminal_node;
    require(contains(flood_.owner_of(id), id) && flood_.nodes[terminal_node].source == id,
            "a terminal is misplaced", id);
    for (RegionId last = flood_.regions[id].last_absorbed;; last = check_cycle(id, last, stack)) {
      const std::uint32_t core_area = flood_.regions[last].area;
      require(core_area <= stack.area, "a stack's area is wrong", id);
      for (; stack.area > core_area; step_down(id, stack))
        check_shell_node(id, stack.first, last, stack.area == core_area + 1);
      if (last == no_region) break;
    }
    require(stack.first == terminal_node, "a stack does not end at its terminal", id);
  }

  void step_down(RegionId id, NodeRun& stack) const {
    require(stack.area > 1 && flood_.nodes[stack.first].owner == flood_.owner_of(id),
            "a stack holds a foreign node", id);
    stack = {flood_.nodes[stack.first].below, stack.area - 1};
  }

  /// `last` ends the cycle that this shell surrounds.
  void check_shell_node(RegionId id, NodeId node, RegionId last, bool is_lowest) const {
    const NodeId below = flood_.nodes[node].below;
    const Length terminal_offset = flood_.nodes[flood_.regions[id].terminal_node].offset;
    const Length covered_at = terminal_offset - flood_.nodes[node].offset;
    require(is_at_most(flood_.cycle_radius(last), covered_at), "a shell reaches into the core", id);
    require(is_lowest || is_at_most(flood_.nodes[node].offset, flood_.nodes[below].offset),
            "a shell is out of order", id);
  }

  /// Takes the stacks of the cycle's regions off `stack`, and returns the end of the next older cycle.
  RegionId check_cycle(RegionId blossom, RegionId last, NodeRun& stack) {
    const Length depth = frozen_.depth(flood_.regions[blossom].terminal_node) - flood_.cycle_radius(last);
    RegionId child = last;
    for (unsigned size = 2;; child = flood_.regions[child].member.older, ++size) {
      const Region& region = flood_.regions[child];
      require(flood_.is_absorbed(child) && region.member.blossom == blossom,
              "a region is in the wrong blossom's list", child);
      const NodeRun before = stack;
      while (stack.first != region.terminal_node) step_down(blossom, stack);
      step_down(blossom, stack);
      unchecked_.emplace_back(child, NodeRun{before.first, before.area - stack.area});
      check_edge(child, region.mate, depth);
      require(contains(flood_.opens_cycle(child) ? blossom : region.member.older, region.mate.to),
              "a cycle is broken", child);
      if (!flood_.opens_cycle(child)) continue;

      require(size % 2 == 1, "a cycle is even", child);
      require(contains(blossom, flood_.closing_edge(child).from), "a cycle does not close", child);
      check_edge(last, flood_.closing_edge(child).reversed(), depth);
      require(flood_.cycle_radius(region.member.older) <= flood_.cycle_radius(last),
              "an older cycle is larger", child);
      return region.member.older;
    }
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
    if (state == GrowthState::on_trail) check_trail(id, mate);
    if (state != GrowthState::shrinking) return;
    require(moment_.in_search && flood_.state(flood_.owner_of(region.parent.to)) == GrowthState::growing,
            "a shrinking region's parent does not grow", id);
    check_edge(id, region.parent, 0);
  }

  /// A step that a search would take must be tight.
  void check_trail(RegionId id, RegionId mate) {
    const CompressedEdge parent = flood_.regions[mate].parent;
    const RegionId next = flood_.owner_of(parent.to);
    require(flood_.state(mate) == GrowthState::frozen, "the mate of a region on a trail has changed", id);
    const bool is_live =
        flood_.state(next) == GrowthState::on_trail || flood_.state(next) == GrowthState::unmatched;
    if (is_live && flood_.regions[next].search == flood_.regions[id].search) check_edge(mate, parent, 0);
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
  std::vector<std::pair<RegionId, NodeRun>> unchecked_;  ///< Regions with their stacks.
};

/// Throws std::logic_error, which names the first broken invariant and its node or region.
template <class Graph, class Flood>
void check_invariants(const Graph& graph, const Flood& flood, const Moment<typename Flood::Length>& moment) {
  InvariantChecker<Graph, Flood>(graph, flood, moment).check();
}

}  // namespace kasteleyn::tjoin
