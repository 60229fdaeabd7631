#pragma once

#include <memory>
#include <span>
#include <utility>

#include "base/buffer.hpp"
#include "tjoin/graph/layout.hpp"
#include "tjoin/graph/types.hpp"

namespace kasteleyn::tjoin {

/// A layout with lengths, each stored beside the neighbour that it leads to.
template <class LengthType>
class StoredGraph {
 public:
  using Length = LengthType;

  static constexpr std::size_t bytes_per_node = sizeof(Star<Length>);

  /// The graph's own edges keep their lengths if the layout is the same; otherwise each must be set.
  void reset(std::shared_ptr<const Layout> layout) {
    if (layout == layout_) return;
    layout_ = nullptr;
    stars_.reset(layout->node_count());
    layout_ = std::move(layout);
    for (Layout::Slot slot = 0; slot < node_count() * max_degree; ++slot) {
      const NodeId node = slot / max_degree;
      stars_[node].neighbour[slot % max_degree] = layout_->neighbour(slot);
      stars_[node].lengths[slot % max_degree] = layout_->neighbour(slot) == node ? no_edge<Length> : 0;
    }
  }

  void set_length(EdgeId edge, Length length) {
    for (const Layout::Slot slot : layout_->slots(edge)) {
      if (slot != Layout::no_slot) stars_[slot / max_degree].lengths[slot % max_degree] = length;
    }
  }

  /// Takes the lengths at a node from the signed weights of the graph's own edges. Returns the parity of the
  /// negative ones. The other ends of the edges are left as they are.
  template <class Weight>
  bool set_lengths_at(NodeId node, std::span<const Weight> weights) {
    bool is_odd = false;
    for (unsigned slot = 0; slot < max_degree; ++slot) {
      const EdgeId id = layout_->edge((node * max_degree) + slot);
      if (id == weights.size()) continue;
      stars_[node].lengths[slot] = length_of<Length>(weights[id]);
      is_odd ^= weights[id] < 0;
    }
    return is_odd;
  }

  [[nodiscard]] Length length(EdgeId edge) const {
    const Layout::Slot slot = layout_->slots(edge)[0];
    return slot == Layout::no_slot ? no_edge<Length> : stars_[slot / max_degree].lengths[slot % max_degree];
  }

  [[nodiscard]] const Layout& layout() const { return *layout_; }
  [[nodiscard]] NodeId node_count() const { return static_cast<NodeId>(stars_.size()); }
  [[nodiscard]] EdgeId edge_count() const { return layout_->chain_edge() + 1; }
  [[nodiscard]] NodeId bandwidth() const { return layout_->bandwidth(); }
  [[nodiscard]] NodeId row_length() const { return layout_->row_length(); }
  [[nodiscard]] bool has_columns() const { return layout_->has_columns(); }
  [[nodiscard]] const Star<Length>& star(NodeId node) const { return stars_[node]; }

  [[gnu::always_inline]] void prefetch(NodeId node) const { __builtin_prefetch(&stars_[node]); }
  [[gnu::always_inline]] void prefetch_edges(NodeId node) const { layout_->prefetch_edges(node); }

  [[nodiscard]] Arc<Length> arc(NodeId node, unsigned slot) const {
    return {stars_[node].neighbour[slot], stars_[node].lengths[slot]};
  }

  [[nodiscard]] EdgeId edge(NodeId node, unsigned slot, NodeId /*neighbour*/) const {
    return layout_->edge((node * max_degree) + slot);
  }

 private:
  std::shared_ptr<const Layout> layout_;
  base::Buffer<Star<Length>> stars_;
};

}  // namespace kasteleyn::tjoin
