#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "tjoin/graph/types.hpp"

namespace kasteleyn::tjoin {

using VertexId = std::uint32_t;
using EdgeEnds = std::array<VertexId, 2>;

/// Any graph, recast so that no node has more than four edges: a vertex of higher degree becomes a chain of
/// nodes joined by edges of length 0. Loops belong to no minimum T-join, and are left out.
class Layout {
 public:
  /// Stands for every edge of a chain; it is one past the graph's own edges.
  [[nodiscard]] EdgeId chain_edge() const { return own_edge_count(); }
  [[nodiscard]] EdgeId own_edge_count() const { return static_cast<EdgeId>(slots_.size()); }

  /// A place in a node's star: node * max_degree + slot.
  using Slot = std::uint32_t;
  static constexpr Slot no_slot = ~Slot{0};

  Layout(VertexId vertex_count, std::span<const EdgeEnds> edges);

  [[nodiscard]] VertexId vertex_count() const { return static_cast<VertexId>(first_node_.size() - 1); }
  [[nodiscard]] NodeId node_count() const { return first_node_.back(); }
  [[nodiscard]] NodeId node_of(VertexId vertex) const { return first_node_[vertex]; }
  /// No edge spans more than this in the cyclic order of the nodes.
  [[nodiscard]] NodeId bandwidth() const { return bandwidth_; }
  /// The median long span: the length of a row, if the graph is numbered in rows.
  [[nodiscard]] NodeId row_length() const { return row_length_; }
  /// Whether most long spans are about that, as on a lattice, so that the rows also have columns.
  [[nodiscard]] bool has_columns() const { return has_columns_; }
  /// The two places of one of the graph's own edges; no_slot for a loop.
  [[nodiscard]] const std::array<Slot, 2>& slots(EdgeId edge) const { return slots_[edge]; }
  /// An unused slot leads back to its own node.
  [[nodiscard]] NodeId neighbour(Slot slot) const { return neighbours_[slot]; }
  [[nodiscard]] EdgeId edge(Slot slot) const { return edges_[slot]; }
  [[gnu::always_inline]] void prefetch_edges(NodeId node) const {
    __builtin_prefetch(&edges_[std::size_t{node} * max_degree]);
  }

 private:
  void connect(Slot a, Slot b, EdgeId edge);
  void measure_spans();

  std::vector<NodeId> first_node_;
  std::vector<std::array<Slot, 2>> slots_;
  std::vector<NodeId> neighbours_;
  std::vector<EdgeId> edges_;
  NodeId bandwidth_ = 1;
  NodeId row_length_ = 1;
  bool has_columns_ = false;
};

}  // namespace kasteleyn::tjoin
