#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <optional>
#include <span>

#include "tjoin/events/event_queue.hpp"
#include "tjoin/regions/flood.hpp"
#include "tjoin/regions/prefetch.hpp"

namespace kasteleyn::tjoin {

/// Foresees a search's events: scans the edges of nodes whose state has changed, and counts that work.
/// An edge closes when its slack, its length less the depths of its ends, comes to 0.
template <class Graph, class Flood, class Kernels>
class EventTracker {
 public:
  using Length = typename Flood::Length;

  /// A search that sights an unmatched region will seldom need much more, so it then gets `work` once again.
  void begin(const Graph& graph, const Flood& flood, std::int64_t work, Length duration) {
    graph_ = &graph;
    flood_ = &flood;
    work_left_ = grant_ = work;
    prefetches_ = work > largest_cached_search && exceeds_cache(graph.node_count());
    augmenting_edge_.reset();
    queue_.reset(duration);
  }

  /// False at the horizon, and once the work has run out: some scans are then missing, so time must stand
  /// still. An event may have gone stale.
  bool next(Event& event) { return work_left_ >= 0 && queue_.pop(event); }

  [[nodiscard]] Length now() const { return queue_.now(); }
  [[nodiscard]] bool at_horizon() const { return queue_.now() == queue_.horizon(); }
  [[nodiscard]] const EventQueue<Length, Kernels>& queue() const { return queue_; }
  [[nodiscard]] std::int64_t work_left() const { return work_left_; }
  [[nodiscard]] std::int64_t work_done() const {
    return (augmenting_edge_ ? 2 * grant_ : grant_) - std::max<std::int64_t>(work_left_, 0);
  }
  /// The edge to an unmatched region that closes at the horizon. Nothing in the search can delay it.
  [[nodiscard]] const std::optional<Event>& augmenting_edge() const { return augmenting_edge_; }

  /// For the events of shrinking regions, which need no scan.
  void expect(Length time, Event event) {
    queue_.reserve(1);
    queue_.push(time, event);
  }

  /// For nodes that have started to grow, as part of `owner`.
  void scan_outwards(NodeRun run, RegionId owner) {
    const Length intercept = flood_->growth[owner].intercept;
    for_each_node(run, [&](NodeId node) { scan(node, owner, intercept + flood_->nodes[node].offset); });
  }

  /// For nodes that have stopped shrinking, and so may be reached by growing neighbours.
  void scan_inwards(NodeRun run) {
    Kernels::compiled([this, run] { for_each_node(run, [&](NodeId node) { scan_node_inwards(node); }); });
  }

  /// The same for the regions of a whole tree, few of whose nodes have such neighbours.
  void scan_tree_inwards(std::span<const RegionId> regions) {
    Kernels::compiled([this, regions] {
      for (const RegionId region : regions) {
        for_each_node(flood_->nodes_of(region), [&](NodeId node) {
          if (has_growing_neighbour(node)) scan_node_inwards(node);
        });
      }
    });
  }

  /// A flood of one instant overtakes most of the edges that it has queued. Finding that out in one pass is
  /// far quicker than when each comes up. See EventQueue::sift.
  void drop_stale_edges() {
    queue_.sift([this](Length time, Event event) {
      if (event.is_shrink()) return true;
      const auto [to, length] = graph_->arc(event.subject(), event.slot());
      const auto depth = [&](const Node<Length>& node) {
        return flood_->radius(node.owner, time) + node.offset;
      };
      return depth(flood_->nodes[event.subject()]) + depth(flood_->nodes[to]) == length;
    });
  }

 private:
  static constexpr std::int64_t largest_cached_search = 500;

  template <class Visit>
  void for_each_node(NodeRun run, Visit visit) {
    work_left_ -= run.area;
    if (work_left_ < 0) return;
    queue_.reserve(run.area);
    do {
      visit(run.first);
      run.first = flood_->nodes[run.first].below;
    } while (--run.area > 0);
  }

  [[nodiscard]] bool has_growing_neighbour(NodeId node) const {
    unsigned states = 0;
    for (const NodeId neighbour : graph_->star(node).neighbour)
      states |= static_cast<unsigned>(flood_->state(flood_->nodes[neighbour].owner));
    return (states & static_cast<unsigned>(GrowthState::growing)) != 0;
  }

  void scan_node_inwards(NodeId node) {
    const auto across = Kernels::look_across(*flood_, graph_->star(node));
    queue_.push_edges(node, Kernels::inward_times(across, flood_->depth(node)));
  }

  void augment_at(Length time, Event edge) {
    if (!augmenting_edge_) work_left_ += grant_;
    queue_.lower_horizon(time);
    augmenting_edge_ = edge;
  }

  void scan(NodeId node, RegionId owner, Length depth) {
    if (prefetches_) prefetch_around(*graph_, *flood_, node);
    const auto across = Kernels::look_across(*flood_, graph_->star(node));
    const auto times = Kernels::outward_times(across, owner, depth);
    for (unsigned slots = Kernels::unmatched(across) & Kernels::before(times, queue_.horizon()); slots != 0;
         slots &= Kernels::before(times, queue_.horizon())) {
      const unsigned slot = std::countr_zero(slots);
      augment_at(Kernels::lane(times, slot), Event::edge(node, slot));
    }
    queue_.push_edges(node, times);
  }

  const Graph* graph_ = nullptr;
  const Flood* flood_ = nullptr;
  /// While this is not negative, the queue holds every edge that closes before the horizon if nothing
  /// changes.
  std::int64_t work_left_ = 0;
  std::int64_t grant_ = 0;  ///< The work given at the start, and again with the first augmenting edge.
  bool prefetches_ = false;
  std::optional<Event> augmenting_edge_;  ///< If there is one, the horizon is the time at which it closes.
  EventQueue<Length, Kernels> queue_;
};

}  // namespace kasteleyn::tjoin
