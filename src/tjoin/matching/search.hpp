#pragma once

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <vector>

#include "tjoin/matching/tree_grower.hpp"

namespace kasteleyn::tjoin {

template <class Length>
struct SearchLimits {
  std::int64_t work;  ///< Nodes to scan.
  BandSet bands;    ///< The search ends rather than touch a node or a region with any other in its footprint.
  Length duration;  ///< The most by which the dual objective may rise.
};

enum class SearchEnd : std::uint8_t {
  augmented,
  out_of_work,
  out_of_bands,
  reached_horizon,
  out_of_range,  ///< A radius or an offset has passed length_limit.
};

template <class Length>
struct SearchResult {
  SearchEnd end;
  Length duration;
  std::int64_t work;
};

/// Grows one alternating tree from an unmatched region. A node that has started to grow does so until the
/// search ends, so its queued events stay valid.
template <class Graph, class Flood, class Kernels>
class Search {
 public:
  using Length = typename Flood::Length;

  /// However it ends, the tree dissolves and the radii stay. Tests look on through after_event(queue).
  template <class AfterEvent = IgnoreEvents>
  SearchResult<Length> run(const Graph& graph, Flood& flood, RegionId root,
                           const SearchLimits<Length>& limits, AfterEvent after_event = {}) {
    assert(flood.state(root) == GrowthState::unmatched);
    graph_ = &graph;
    flood_ = &flood;
    allowed_ = limits.bands;
    if (!may_change(root)) return {SearchEnd::out_of_bands, 0, 0};
    tree_.members.clear();
    tree_.begin(graph, flood, limits.work, limits.duration);

    tree_.grow(root);
    const SearchEnd end = follow_events(after_event);
    tree_.freeze(tree_.members);
    if (end == SearchEnd::augmented) {
      augment();
    } else {
      flood.growth.edit(flood.owner_of(root)).state = GrowthState::unmatched;
    }
    const std::int64_t work = limits.work - std::max<std::int64_t>(tree_.tracker.work_left(), 0);
    return {tree_.is_in_range() ? end : SearchEnd::out_of_range, tree_.now(), work};
  }

 private:
  template <class AfterEvent>
  SearchEnd follow_events(AfterEvent after_event) {
    for (Event event; tree_.tracker.next(event);) {
      if (event.is_shrink()) {
        tree_.on_shrink(event.subject());
      } else if (!on_edge(event)) {
        return SearchEnd::out_of_bands;
      }
      after_event(tree_.tracker.queue());
    }
    if (!tree_.tracker.at_horizon()) return SearchEnd::out_of_work;
    if (!tree_.tracker.augmenting_edge()) return SearchEnd::reached_horizon;
    return may_change(unmatched_end().owner) ? SearchEnd::augmented : SearchEnd::out_of_bands;
  }

  /// The far end of the augmenting edge.
  [[nodiscard]] const Node<Length>& unmatched_end() const {
    return flood_->nodes
        [graph_->arc(tree_.tracker.augmenting_edge()->subject(), tree_.tracker.augmenting_edge()->slot()).to];
  }

  [[nodiscard]] bool may_change(RegionId region) const {
    return is_within(flood_->growth[region].bands, allowed_);
  }
  [[nodiscard]] bool may_cover(NodeId node) const {
    return is_within(flood_->bands.footprint(node), allowed_);
  }

  /// Whether the tree may take in a neighbouring node, with its region and that one's mate.
  [[nodiscard]] bool may_enter(NodeId node) const {
    const RegionId owner = flood_->nodes[node].owner;
    if (owner == no_region) return may_cover(node);
    if (flood_->state(owner) == GrowthState::growing) return true;
    const NodeId mate = flood_->regions[flood_->regions[owner].mate.to].terminal_node;
    return may_change(owner) && may_cover(mate) && may_change(flood_->nodes[mate].owner);
  }

  /// False if the edge leads out of the bands.
  bool on_edge(Event event) {
    const std::optional<Contact> contact = tree_.contact_of(event);
    if (!contact) return true;
    if (allowed_ != all_bands && !may_enter(contact->far)) return false;
    tree_.on_contact(*contact);
    return true;
  }

  void augment() {
    const Node<Length>& near = flood_->nodes[tree_.tracker.augmenting_edge()->subject()];
    const Node<Length>& far = unmatched_end();
    flood_->growth.edit(far.owner).state = GrowthState::frozen;
    flood_->regions.edit(far.owner).mate = {far.source, near.source};
    tree_.rematch(near.owner, {near.source, far.source});
  }

  const Graph* graph_ = nullptr;
  Flood* flood_ = nullptr;
  BandSet allowed_ = all_bands;
  /// Its members are all the regions that have been in it, some more than once.
  TreeGrower<Graph, Flood, Kernels, std::vector<RegionId>> tree_;
};

}  // namespace kasteleyn::tjoin
