#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "tjoin/graph/types.hpp"
#include "tjoin/join/pairing.hpp"

/// Finds a path of known length if it has few edges, by trying them all. Where toggle(edge) is an argument,
/// it is called along the path.
namespace kasteleyn::tjoin {

/// A bit for each slot at the first node whose edge is such a path.
template <class Kernels, class Graph, class Length>
unsigned paths_of_one_edge(const Graph& graph, const TerminalPair<Length>& pair) {
  return Kernels::edges_to(graph.star(pair.from), pair.to, pair.length);
}

/// Bit max_degree * a + b is set if edge a of the first node and edge b of the second make such a path.
template <class Kernels, class Graph, class Length>
unsigned paths_of_two_edges(const Graph& graph, const TerminalPair<Length>& pair) {
  const auto& out = graph.star(pair.from);
  const auto& in = graph.star(pair.to);
  unsigned paths = 0;
  for (unsigned slot = 0; slot < max_degree; ++slot)
    paths |= Kernels::edges_to(in, out.neighbour[slot], pair.length - out.length(slot))
             << (max_degree * slot);
  return paths;
}

template <class Graph>
EdgeId edge_at(const Graph& graph, NodeId node, unsigned slot) {
  return graph.edge(node, slot, graph.arc(node, slot).to);
}

template <class Graph, class Length, class Toggle>
void toggle_two_edges(const Graph& graph, const TerminalPair<Length>& pair, unsigned paths, Toggle toggle) {
  toggle(edge_at(graph, pair.from, std::countr_zero(paths) / max_degree));
  toggle(edge_at(graph, pair.to, std::countr_zero(paths) % max_degree));
}

/// For a path of three edges or more. Lists the walks from the first node that are not too long, those with
/// the fewest edges first, until two more edges finish one. False if there are too many.
template <class Kernels, class Graph, class Length, class Toggle>
bool trace_by_walks(const Graph& graph, const TerminalPair<Length>& pair, Toggle toggle) {
  constexpr unsigned most_walks = 64;
  struct Walk {
    Length left;  ///< Of the pair's length.
    NodeId end;
    std::uint16_t shorter;  ///< The walk without the last edge.
    std::uint16_t slot;     ///< Of the last edge, at that one's end.
  };
  std::array<Walk, most_walks + max_degree> walks;
  walks[0] = {pair.length, pair.from, 0, 0};
  for (std::uint16_t index = 0, count = 1; index < count && count <= most_walks; ++index) {
    const Walk walk = walks[index];
    const TerminalPair<Length> rest = {walk.end, pair.to, walk.left};
    if (const unsigned paths = index == 0 ? 0 : paths_of_two_edges<Kernels>(graph, rest)) {
      toggle_two_edges(graph, rest, paths, toggle);
      for (; index != 0; index = walks[index].shorter)
        toggle(edge_at(graph, walks[walks[index].shorter].end, walks[index].slot));
      return true;
    }
    const NodeId previous = walks[walk.shorter].end;
    const auto& star = graph.star(walk.end);
    for (std::uint16_t slot = 0; slot < max_degree; ++slot) {
      const Length length = star.length(slot);
      const NodeId next = star.neighbour[slot];
      walks[count] = {walk.left - length, next, index, slot};
      count += (length <= walk.left) & (next != previous);
    }
  }
  return false;
}

}  // namespace kasteleyn::tjoin
