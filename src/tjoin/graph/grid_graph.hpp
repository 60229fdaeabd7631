#pragma once

#include <algorithm>
#include <array>
#include <cassert>
#include <cstdint>
#include <span>
#include <vector>

#include "base/buffer.hpp"
#include "tjoin/graph/types.hpp"

namespace kasteleyn::tjoin {

/// A square grid on the torus, whose neighbours are computed. Node (x, y) is y * width + x.
/// The edge north of node n is n, and the edge west of it is node_count + n.
template <class LengthType>
class GridGraph {
 public:
  using Length = LengthType;

  using Weight = SignedWeight<Length>;

  static constexpr std::size_t bytes_per_node = 2 * sizeof(Weight);
  static constexpr Weight missing = no_edge<Length> / 2;

  /// One of the next two calls must follow.
  void reset(std::uint32_t width, std::uint32_t height) {
    require_node_count(std::uint64_t{width} * height);
    if (width == width_ && width * height == node_count_) return;
    width_ = width;
    node_count_ = width * height;
    reciprocal_ = (~std::uint64_t{0} / width) + 1;
    rim_fraction_ = 2 * reciprocal_;
    inner_nodes_ = std::min(width, height) > 2 ? node_count_ - (2 * width) : 0;
    steps_ = {0 - width, ~NodeId{0}, width, 1};
    listed_.resize(node_count_ <= most_listed_nodes ? node_count_ : 0);
    for (NodeId node = 0; node < listed_.size(); ++node) listed_[node] = neighbours(node);
  }

  /// Reads the weights of the edges from the caller's array, which saves a copy.
  void borrow_weights(std::span<const Weight> weights) {
    assert(weights.size() == edge_count());
    own_weights_ = {};
    point_at(weights.data());
  }

  /// For the caller to fill.
  [[nodiscard]] std::span<Weight> own_weights() {
    own_weights_.reset(edge_count());
    point_at(own_weights_.data());
    return {own_weights_.data(), own_weights_.size()};
  }

  [[nodiscard]] NodeId node_count() const { return node_count_; }
  [[nodiscard]] EdgeId edge_count() const { return 2 * node_count_; }
  /// No edge spans more than this in the cyclic order of the nodes.
  [[nodiscard]] NodeId bandwidth() const { return width_; }
  [[nodiscard]] NodeId row_length() const { return width_; }
  [[nodiscard]] static bool has_columns() { return true; }

  [[nodiscard, gnu::always_inline]] SignedStar<Length> star(NodeId node) const {
    std::array<NodeId, max_degree> to = {node - width_, node - 1, node + width_, node + 1};
    if (node_count_ <= most_listed_nodes) {
      to = listed_[node];
    } else if (may_wrap(node)) [[unlikely]] {
      to = neighbours(node);
    }
    return {to, {weights_[node], west_[node], weights_[to[2]], west_[to[3]]}};
  }

  [[gnu::always_inline]] void prefetch(NodeId node) const {
    __builtin_prefetch(weights_ + node);
    __builtin_prefetch(west_ + node);
  }
  static void prefetch_edges(NodeId /*node*/) {}

  [[nodiscard]] Arc<Length> arc(NodeId node, unsigned slot) const {
    NodeId to = node + steps_[slot];
    if (node_count_ <= most_listed_nodes) {
      to = listed_[node][slot];
    } else if (may_wrap(node)) [[unlikely]] {
      to = neighbours(node)[slot];
    }
    return {to, length_of<Length>(weights_[edge(node, slot, to)])};
  }

  [[nodiscard]] EdgeId edge(NodeId node, unsigned slot, NodeId neighbour) const {
    return (slot < 2 ? node : neighbour) + (slot % 2 * node_count_);
  }

 private:
  /// In a small grid so many nodes lie on the rim that the test for it is often mispredicted.
  static constexpr NodeId most_listed_nodes = 4096;

  void point_at(const Weight* weights) {
    weights_ = weights;
    west_ = weights + node_count_;
  }

  /// The product wraps to the fraction of the way along the row (Lemire, Kaser and Kurz's remainder).
  [[nodiscard]] bool may_wrap(NodeId node) const {
    return (reciprocal_ * (node + 1) < rim_fraction_) | (node - width_ >= inner_nodes_);
  }

  [[nodiscard]] std::array<NodeId, max_degree> neighbours(NodeId node) const {
    const auto x = static_cast<std::uint32_t>((Length128{reciprocal_ * node} * width_) >> 64);
    return {node - width_ + (node < width_ ? node_count_ : 0), node - 1 + (x == 0 ? width_ : 0),
            node + width_ - (node + width_ >= node_count_ ? node_count_ : 0),
            node + 1 - (x + 1 == width_ ? width_ : 0)};
  }

  std::vector<std::array<NodeId, max_degree>> listed_;  ///< The neighbours, in a small grid.
  std::array<NodeId, max_degree> steps_ = {};
  NodeId inner_nodes_ = 0;  ///< In the rows between the first and the last; 0 if every node is on the rim.
  std::uint64_t rim_fraction_ = 0;
  std::uint32_t width_ = 0;
  NodeId node_count_ = 0;
  std::uint64_t reciprocal_ = 0;
  const Weight* weights_ = nullptr;  ///< Of all edges.
  const Weight* west_ = nullptr;     ///< Their second half.
  base::Buffer<Weight> own_weights_;
};

}  // namespace kasteleyn::tjoin
