#pragma once

#include <cstdint>

#include "base/buffer.hpp"
#include "tjoin/types.hpp"

namespace kasteleyn::tjoin {

/// A square grid on the torus, whose neighbours are computed. Node (x, y) is y * width + x.
/// The edge north of node n is n, and the edge west of it is node_count + n.
template <class LengthType>
class GridGraph {
 public:
  using Length = LengthType;

  struct Lengths {
    Length north;
    Length west;
  };

  /// Leaves the lengths unspecified.
  void reset(std::uint32_t width, std::uint32_t height) {
    width_ = width;
    node_count_ = width * height;
    reciprocal_ = (~std::uint64_t{0} / width) + 1;
    lengths_.reset(node_count_);
  }

  [[nodiscard]] Lengths* row(std::uint32_t y) { return &lengths_[std::size_t{y} * width_]; }

  [[nodiscard]] NodeId node_count() const { return node_count_; }
  [[nodiscard]] EdgeId edge_count() const { return 2 * node_count_; }
  /// No edge spans more than this in the cyclic order of the nodes.
  [[nodiscard]] NodeId bandwidth() const { return width_; }

  [[nodiscard, gnu::always_inline]] Star<Length> star(NodeId node) const {
    const std::uint32_t x = column(node);
    const NodeId north = node - width_ + (node < width_ ? node_count_ : 0);
    const NodeId west = node - 1 + (x == 0 ? width_ : 0);
    const NodeId south = node + width_ - (node + width_ >= node_count_ ? node_count_ : 0);
    const NodeId east = node + 1 - (x + 1 == width_ ? width_ : 0);
    return {{north, west, south, east},
            {lengths_[node].north, lengths_[node].west, lengths_[south].north, lengths_[east].west}};
  }

  [[nodiscard]] EdgeId edge(NodeId node, unsigned slot, NodeId neighbour) const {
    return (slot < 2 ? node : neighbour) + (slot % 2 * node_count_);
  }

 private:
  /// node % width, by the multiplications of Lemire, Kaser and Kurz.
  [[nodiscard]] std::uint32_t column(NodeId node) const {
    return static_cast<std::uint32_t>((Length128{reciprocal_ * node} * width_) >> 64);
  }

  std::uint32_t width_ = 0;
  NodeId node_count_ = 0;
  std::uint64_t reciprocal_ = 0;
  base::Buffer<Lengths> lengths_;
};

}  // namespace kasteleyn::tjoin
