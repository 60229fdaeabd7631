#pragma once

#include <algorithm>
#include <cstdint>

#include "tjoin/regions/flood.hpp"

/// A search is a chain of dependent loads, so each cache miss costs its full latency. On a large graph the
/// terminals are therefore numbered panel by panel, a panel being a few columns of its rows. What a search
/// touches then lies near its root in that order, and a sweep can fetch it beforehand.
namespace kasteleyn::tjoin {

constexpr NodeId panel_width = 128;

constexpr bool exceeds_cache(NodeId node_count) {
  return node_count > (NodeId{1} << 15);
}

/// Calls visit(range) on ranges of at most panel_width nodes that cover `nodes`, in the terminals' order.
template <class Graph, class Visit>
void for_each_panel_row(const Graph& graph, NodeRange nodes, Visit visit) {
  const bool in_panels = exceeds_cache(graph.node_count()) && graph.has_columns();
  const NodeId row = in_panels ? std::max(graph.row_length(), panel_width) : panel_width;
  for (NodeId column = 0; column < row; column += panel_width) {
    const NodeId width = std::min(panel_width, row - column);
    for (NodeId begin = nodes.begin + column; begin < nodes.end; begin += row) {
      visit(NodeRange{begin, std::min(begin + width, nodes.end)});
    }
  }
}

template <class Graph, class Flood>
[[gnu::always_inline]] inline void prefetch_node(const Graph& graph, const Flood& flood, NodeId node) {
  __builtin_prefetch(&flood.nodes[node]);
  graph.prefetch(node);
}

/// For a search too large for any sweep to foresee: fetches where it may go from a node.
template <class Graph, class Flood>
[[gnu::always_inline]] inline void prefetch_around(const Graph& graph, const Flood& flood, NodeId node) {
  for (const NodeId neighbour : graph.star(node).neighbour) {
    __builtin_prefetch(&flood.regions[flood.nodes[neighbour].owner].mate);
  }
  const NodeId row = graph.row_length();
  const std::uint64_t farthest = std::uint64_t{4} * row;
  if (!graph.has_columns() || node < farthest || node + farthest >= graph.node_count()) return;
  for (NodeId rows = 2; rows <= 4; ++rows) {
    prefetch_node(graph, flood, node - (rows * row));
    prefetch_node(graph, flood, node + (rows * row));
  }
}

/// Prefetches for a sweep through the terminals in order.
template <class Graph, class Flood>
class Prefetcher {
 public:
  /// Keeps about `rows` rows ahead, and reads only the terminals of `readable`.
  Prefetcher(const Graph& graph, const Flood& flood, TerminalRange readable, RegionId rows)
      : graph_(&graph),
        flood_(&flood),
        distance_(std::min<std::uint64_t>(
            std::uint64_t{rows} * (graph.has_columns() ? panel_width : graph.row_length()) / 2, longest)),
        next_(readable.begin),
        end_(exceeds_cache(graph.node_count()) ? readable.end - std::min(readable.end, lead) : 0) {}

  void move_to(RegionId terminal) {
    if (next_ >= end_) return;
    next_ = std::max(next_, terminal - std::min(terminal, distance_));
    for (const RegionId end = std::min(terminal + distance_, end_); next_ < end; ++next_) {
      __builtin_prefetch(&flood_->regions[next_ + lead]);
      __builtin_prefetch(&flood_->growth[next_]);
      const NodeId node = flood_->regions[next_].terminal_node;
      prefetch_node(*graph_, *flood_, node);
      // With larger records, the terminals alone would miss many cache lines.
      if constexpr (Graph::bytes_per_node > 8) prefetch_node(*graph_, *flood_, std::max<NodeId>(node, 2) - 2);
    }
  }

 private:
  /// A region says where its node is, so it is fetched earlier.
  static constexpr RegionId lead = 48;
  static constexpr RegionId longest = RegionId{1} << 14;

  const Graph* graph_;
  const Flood* flood_;
  RegionId distance_;
  RegionId next_;
  RegionId end_;
};

}  // namespace kasteleyn::tjoin
