#pragma once

#include <cassert>
#include <cstdint>
#include <vector>

#include "tjoin/matching/tree_grower.hpp"

namespace kasteleyn::tjoin {

template <class Length>
struct SearchLimits {
  std::int64_t work;  ///< Nodes to scan; see EventTracker::begin.
  BandSet bands;    ///< The search ends rather than touch a node or a region with any other in its footprint.
  Length duration;  ///< The most by which the dual objective may rise.
  SearchId id;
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
///
/// A search that is cut short leaves its tree behind as a trail: from each outer region, the mate and that
/// one's parent lead back to the root. A later search that meets the trail augments along it, so two roots
/// need to search only half of the way each.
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
    tree_.begin(graph, flood, limits.work, limits.duration, limits.id);

    tree_.grow(root);
    const SearchEnd end = follow_events(after_event);
    if (end == SearchEnd::augmented) {
      tree_.freeze(tree_.members);
      augment();
    } else {
      tree_.freeze(tree_.members, GrowthState::on_trail);
      flood.growth.edit(flood.owner_of(root)).state = GrowthState::unmatched;
    }
    return {tree_.is_in_range() ? end : SearchEnd::out_of_range, tree_.now(), tree_.tracker.work_done()};
  }

 private:
  template <class AfterEvent>
  SearchEnd follow_events(AfterEvent after_event) {
    for (Event event; tree_.tracker.next(event);) {
      if (event.is_shrink()) {
        tree_.on_shrink(event.subject());
      } else if (const std::optional<Contact> contact = tree_.contact_of(event)) {
        if (allowed_ != all_bands && !may_enter(contact->far)) return SearchEnd::out_of_bands;
        const RegionId met = flood_->nodes[contact->far].owner;
        if (flood_->state(met) == GrowthState::on_trail && use_up_trail(met)) {
          last_contact_ = *contact;
          return SearchEnd::augmented;
        }
        tree_.on_contact(*contact);
      }
      after_event(tree_.tracker.queue());
    }
    if (!tree_.tracker.at_horizon()) return SearchEnd::out_of_work;
    const std::optional<Event>& edge = tree_.tracker.augmenting_edge();
    if (!edge) return SearchEnd::reached_horizon;
    last_contact_ = {edge->subject(), graph_->arc(edge->subject(), edge->slot()).to};
    other_root_ = flood_->nodes[last_contact_.far].owner;
    return may_change(other_root_) ? SearchEnd::augmented : SearchEnd::out_of_bands;
  }

  [[nodiscard]] bool may_change(RegionId region) const {
    return is_within(flood_->growth[region].bands, allowed_);
  }
  [[nodiscard]] bool may_cover(NodeId node) const {
    return is_within(flood_->bands.footprint(node), allowed_);
  }

  [[nodiscard]] bool may_change_owner_of(RegionId terminal) const {
    const NodeId node = flood_->regions[terminal].terminal_node;
    return may_cover(node) && may_change(flood_->nodes[node].owner);
  }

  /// Whether the tree may take in a neighbouring node, with its region and that one's mate.
  [[nodiscard]] bool may_enter(NodeId node) const {
    const RegionId owner = flood_->nodes[node].owner;
    if (owner == no_region) return may_cover(node);
    if (flood_->state(owner) == GrowthState::growing) return true;
    return may_change(owner) && may_change_owner_of(flood_->regions[owner].mate.to);
  }

  /// Follows the trail and wipes it out, so that no step is taken twice. Returns whether it was whole up to
  /// its root, which is then `other_root_`.
  bool use_up_trail(RegionId region) {
    const SearchId search = flood_->regions[region].search;
    while (flood_->state(region) == GrowthState::on_trail && flood_->regions[region].search == search) {
      flood_->growth.edit(region).state = GrowthState::frozen;
      const RegionId mate = flood_->regions[region].mate.to;
      if (!may_change_owner_of(mate)) return false;
      const RegionId parent = flood_->regions[flood_->owner_of(mate)].parent.to;
      if (!may_change_owner_of(parent)) return false;
      region = flood_->owner_of(parent);
    }
    other_root_ = region;
    return flood_->state(region) == GrowthState::unmatched && flood_->regions[region].search == search;
  }

  void augment() {
    const Node<Length>& near = flood_->nodes[last_contact_.near];
    const Node<Length>& far = flood_->nodes[last_contact_.far];
    flood_->growth.edit(other_root_).state = GrowthState::frozen;
    tree_.rematch(far.owner, {far.source, near.source});
    tree_.rematch(near.owner, {near.source, far.source});
  }

  const Graph* graph_ = nullptr;
  Flood* flood_ = nullptr;
  BandSet allowed_ = all_bands;
  /// Of a search that augments: where its path leaves the tree, and where it ends.
  Contact last_contact_ = {};
  RegionId other_root_ = no_region;
  /// Its members are all the regions that have been in it, some more than once.
  TreeGrower<Graph, Flood, Kernels, std::vector<RegionId>> tree_;
};

}  // namespace kasteleyn::tjoin
