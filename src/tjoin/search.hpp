#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "tjoin/blossom.hpp"
#include "tjoin/event_queue.hpp"
#include "tjoin/flood.hpp"

#ifndef REACH
#define REACH 3
#define LAG 1
#define FIT 6
#define SHARED 3
#define STEP 4096
#define MARGIN 1
#endif
#ifndef STAT
#define STAT(x)
#endif

namespace kasteleyn::tjoin {

enum class SearchEnd : std::uint8_t {
  augmented,
  out_of_work,
  out_of_bands,
  out_of_time,
  out_of_range,  ///< A radius or an offset has passed length_limit.
};

template <class Length>
struct SearchLimits {
  std::int64_t work;  ///< Nodes to scan.
  BandSet bands;  ///< The search ends rather than touch a node or a region with any other in its footprint.
  Length duration;
};

template <class Length>
struct SearchResult {
  SearchEnd end;
  Length duration;
  std::int64_t work;
};

/// Grows one alternating tree at a time from an unmatched region. The regions of the tree grow and shrink by
/// turns at unit speed, so the dual total rises by the time that passes. A growing region's parent is its
/// mate.
template <class Graph, class Flood, class Kernels>
class Search {
 public:
  using Length = typename Flood::Length;

  /// However it ends, the tree dissolves and the radii stay.
  SearchResult<Length> run(const Graph& graph, Flood& flood, RegionId root,
                           const SearchLimits<Length>& limits) {
    if (!is_within(flood.growth[root].bands, limits.bands)) return {SearchEnd::out_of_bands, 0, 0};
    graph_ = &graph;
    flood_ = &flood;
    allowed_ = limits.bands;
    work_left_ = limits.work;
    in_range_ = true;
    blocked_ = false;
    finish_ = {};
    tree_.clear();
    queue_.reset(limits.duration);
    STAT(searches++);

    grow(root);
    Event event;
    while (work_left_ >= 0 && queue_.pop(event)) {
      STAT(pops++);
      if (event.is_shrink()) {
        on_shrink(event.subject());
      } else {
        on_edge(event.subject(), event.slot());
      }
    }
    dissolve_tree();
    const SearchEnd end = how_it_ended();
    if (end == SearchEnd::augmented) {
      augment();
    } else {
      flood.growth.edit(flood.owner_of(root)).trend = Trend::unmatched;
    }
    return {in_range_ ? end : SearchEnd::out_of_range, queue_.now(),
            limits.work - std::max<std::int64_t>(work_left_, 0)};
  }

 private:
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
    if (flood_->trend(owner) == Trend::growing) return true;
    const NodeId mate = flood_->regions[flood_->regions[owner].mate.other].terminal;
    return may_change(owner) && may_cover(mate) && may_change(flood_->nodes[mate].owner);
  }

  [[nodiscard]] NodeId finish_target() const { return graph_->arc(finish_->subject(), finish_->slot()).to; }

  [[nodiscard]] SearchEnd how_it_ended() const {
    if (queue_.now() < queue_.horizon()) return blocked_ ? SearchEnd::out_of_bands : SearchEnd::out_of_work;
    if (!finish_) return SearchEnd::out_of_time;
    return may_change(flood_->nodes[finish_target()].owner) ? SearchEnd::augmented : SearchEnd::out_of_bands;
  }

  /// Queues the edges of a node of a growing region.
  void scan(NodeId id, RegionId owner, Length depth) {
    STAT(scans++);
    const auto across = Kernels::look_across(*flood_, graph_->star(id));
    const auto times = Kernels::outward_times(across, owner, depth);
    for (unsigned slots = Kernels::unmatched(across) & Kernels::before(times, queue_.horizon()); slots != 0;
         slots &= Kernels::before(times, queue_.horizon())) {
      const unsigned slot = std::countr_zero(slots);
      queue_.lower_horizon(Kernels::lane(times, slot));
      finish_ = Event::edge(id, slot);
    }
    queue_.push_edges(id, times);
  }

  /// Queues the edges from growing nodes to one that has stopped receding.
  void scan_inwards(NodeId id) {
    STAT(inwards++);
    const auto across = Kernels::look_across(*flood_, graph_->star(id));
    queue_.push_edges(id, Kernels::inward_times(across, flood_->depth(id)));
  }

  /// Visits a stack, unless that would pass the cap on work.
  template <class Visit>
  void for_each_node(NodeId top, std::uint32_t area, Visit visit) {
    work_left_ -= area;
    if (work_left_ < 0) return;
    queue_.reserve(area);
    do {
      visit(top);
      top = flood_->nodes[top].below;
    } while (--area > 0);
  }

  void scan_stack(RegionId owner, NodeId top, std::uint32_t area) {
    const Length intercept = flood_->growth[owner].intercept;
    for_each_node(top, area, [&](NodeId node) { scan(node, owner, intercept + flood_->nodes[node].offset); });
  }

  void grow(RegionId region) {
    flood_->set_trend(region, Trend::growing, queue_.now());
    tree_.push_back(region);
    scan_stack(region, flood_->regions[region].top, flood_->regions[region].area);
  }

  void shrink(RegionId region, Link parent) {
    flood_->set_trend(region, Trend::shrinking, queue_.now());
    flood_->regions.edit(region).parent = parent;
    tree_.push_back(region);
    queue_.reserve(1);
    queue_.push(shrink_time(region), Event::shrink(region));
  }

  [[nodiscard]] Length shrink_time(RegionId region) const {
    const Length top_offset = flood_->nodes[flood_->regions[region].top].offset;
    const Length floor = flood_->has_shell(region) ? Length{0} - top_offset : flood_->core_radius(region);
    return flood_->growth[region].intercept - floor;
  }

  /// Events are checked when they come up, not removed when they go stale.
  void on_edge(NodeId from, unsigned slot) {
    auto [to, length] = graph_->arc(from, slot);
    if (flood_->trend(flood_->nodes[from].owner) != Trend::growing) std::swap(from, to);
    const Node<Length>& near = flood_->nodes[from];
    const Node<Length>& far = flood_->nodes[to];
    const Length room = length - flood_->intercept(near) - flood_->intercept(far);
    if (PortableKernels<Length>::closing_time(room, flood_->trend(far.owner), far.owner == near.owner) !=
        queue_.now()) {
      STAT(stale++);
      return;
    }
    if (allowed_ != all_bands && !may_enter(to)) {
      blocked_ = true;
      work_left_ = -1;
    } else if (far.owner == no_region) {
      STAT(covers++);
      flood_->cover(to, near.owner, near.source, flood_->growth[near.owner].intercept + queue_.now());
      --work_left_;
      queue_.reserve(1);
      scan(to, near.owner, Length{0} - queue_.now());
    } else if (flood_->trend(far.owner) == Trend::resting) {
      STAT(extends++);
      shrink(far.owner, {far.source, near.source});
      grow(flood_->owner_of(flood_->regions[far.owner].mate.other));
    } else {
      form_blossom({near.source, far.source});
    }
  }

  void on_shrink(RegionId region) {
    if (flood_->trend(region) != Trend::shrinking || shrink_time(region) != queue_.now()) {
      STAT(stale++);
      return;
    }
    if (flood_->has_shell(region)) {
      STAT(uncovers++);
      queue_.reserve(2);
      scan_inwards(flood_->uncover_top(region));
      queue_.push(shrink_time(region), Event::shrink(region));
    } else if (flood_->is_blossom(region)) {
      shatter(region);
    } else {
      // At radius 0 its parent and its mate touch through it.
      STAT(implodes++);
      form_blossom({flood_->regions[region].mate.other, flood_->regions[region].parent.other});
    }
  }

  /// Moves two levels up the tree, and lists the regions that it leaves with their links upwards.
  RegionId climb(RegionId region, std::vector<Petal>& path) const {
    const Link mate = flood_->regions[region].mate;
    const RegionId inner = flood_->owner_of(mate.other);
    const Link parent = flood_->regions[inner].parent;
    path.push_back({region, mate});
    path.push_back({inner, parent});
    return flood_->owner_of(parent.other);
  }

  /// Lists the cycle that a link between two growing regions closes; their common ancestor comes last.
  void find_cycle(Link link) {
    std::array<RegionId, 2> heads = {flood_->owner_of(link.own), flood_->owner_of(link.other)};
    // The two ends climb by turns, so the work is in proportion to the cycle, however deep the tree is.
    for (unsigned side = 0; side < 2; ++side) {
      paths_[side].clear();
      flood_->growth.edit(heads[side]).marked = true;
    }
    unsigned side = 0;
    for (;; side ^= 1) {
      if (!flood_->regions[heads[side]].mate.exists()) continue;
      heads[side] = climb(heads[side], paths_[side]);
      if (std::exchange(flood_->growth.edit(heads[side]).marked, true)) break;
    }
    const RegionId ancestor = heads[side];
    std::vector<Petal>& overshot = paths_[side ^ 1];
    for (RegionId head = heads[side ^ 1]; head != ancestor; overshot.resize(overshot.size() - 2)) {
      flood_->growth.edit(head).marked = false;
      head = overshot[overshot.size() - 2].region;
    }

    cycle_.clear();
    for (auto petal = paths_[0].rbegin(); petal != paths_[0].rend(); ++petal) {
      cycle_.push_back({petal->region, petal + 1 == paths_[0].rend() ? link : petal[1].to_next.reversed()});
    }
    cycle_.insert(cycle_.end(), paths_[1].begin(), paths_[1].end());
    cycle_.push_back({ancestor, paths_[0].empty() ? link : paths_[0].back().to_next.reversed()});
  }

  void form_blossom(Link link) {
    STAT(blossoms++);
    find_cycle(link);
    STAT(cyclelen += cycle_.size());
    const Link mate = flood_->regions[cycle_.back().region].mate;
    std::size_t heir_index = 0;
    turning_.clear();
    for (std::size_t index = 0; index < cycle_.size(); ++index) {
      const Region& region = flood_->regions[cycle_[index].region];
      if (region.area > flood_->regions[cycle_[heir_index].region].area) heir_index = index;
      if (flood_->trend(cycle_[index].region) == Trend::shrinking)
        turning_.push_back({region.top, region.area});
    }
    const RegionId heir = cycle_[heir_index].region;
    in_range_ &= close_cycle(*flood_, cycle_, heir_index, queue_.now());
    flood_->set_trend(heir, Trend::growing, queue_.now());
    flood_->growth.edit(heir).marked = false;
    flood_->regions.edit(heir).mate = mate;
    // The events of the regions that were growing still hold.
    for (const auto& [top, area] : turning_) scan_stack(heir, top, area);
  }

  /// The even way round the cycle, from the parent's link to the mate's, stays in the tree. The rest pairs
  /// up.
  void shatter(RegionId blossom) {
    STAT(shatters++);
    const Link mate = flood_->regions[blossom].mate;
    Link parent = flood_->regions[blossom].parent;
    flood_->set_trend(blossom, Trend::resting, queue_.now());
    open_cycle(*flood_, blossom, cycle_);
    const std::size_t size = cycle_.size();
    const std::size_t entry = index_in(cycle_, flood_->owner_of(parent.own));
    const std::size_t exit = index_in(cycle_, flood_->owner_of(mate.own));
    const std::size_t ahead = exit >= entry ? exit - entry : exit + size - entry;
    const bool forwards = ahead % 2 == 0;
    const std::size_t steps = forwards ? ahead : size - ahead;

    std::size_t index = entry;
    const auto step = [&] {
      const std::size_t from = index;
      index += forwards ? 1 : size - 1;
      index -= index >= size ? size : 0;
      return forwards ? cycle_[from].to_next : cycle_[index].to_next.reversed();
    };
    paths_[0].clear();
    for (std::size_t left = steps; left > 0; left -= 2) {
      const RegionId inner = cycle_[index].region;
      const Link link = step();
      shrink(inner, parent);
      flood_->match(inner, cycle_[index].region, link);
      paths_[0].push_back(cycle_[index]);
      parent = step().reversed();
    }
    shrink(cycle_[exit].region, parent);
    flood_->regions.edit(cycle_[exit].region).mate = mate;

    pair_up(cycle_, forwards ? exit : entry, size - 1 - steps, [this](RegionId a, RegionId b, Link link) {
      flood_->match(a, b, link);
      for (const RegionId region : {a, b}) {
        for_each_node(flood_->regions[region].top, flood_->regions[region].area,
                      [this](NodeId node) { scan_inwards(node); });
      }
    });
    for (const Petal& outer : paths_[0]) grow(outer.region);
  }

  void dissolve_tree() {
    Length radii = 0;
    for (const RegionId region : tree_) {
      flood_->set_trend(region, Trend::resting, queue_.now());
      radii |= flood_->growth[region].intercept;
    }
    in_range_ &= radii < length_limit<Length>;
  }

  void augment() {
    Link link = {flood_->nodes[finish_->subject()].source, flood_->nodes[finish_target()].source};
    RegionId other = flood_->nodes[finish_target()].owner;
    flood_->growth.edit(other).trend = Trend::resting;
    for (RegionId region = flood_->nodes[finish_->subject()].owner;; region = flood_->owner_of(link.own)) {
      const Link old_mate = flood_->regions[region].mate;
      flood_->match(region, other, link);
      if (!old_mate.exists()) return;
      other = flood_->owner_of(old_mate.other);
      link = flood_->regions[other].parent.reversed();
    }
  }

  struct Stack {
    NodeId top;
    std::uint32_t area;
  };

  const Graph* graph_ = nullptr;
  Flood* flood_ = nullptr;
  BandSet allowed_ = all_bands;
  std::int64_t work_left_ = 0;
  bool in_range_ = true;
  bool blocked_ = false;
  /// The edge to an unmatched region that closes at the queue's horizon. Nothing in the search can delay it.
  std::optional<Event> finish_;
  EventQueue<Length, Kernels> queue_;
  std::vector<RegionId> tree_;  ///< Every region that has been in the tree.
  std::array<std::vector<Petal>, 2> paths_;
  std::vector<Petal> cycle_;
  std::vector<Stack> turning_;
};

}  // namespace kasteleyn::tjoin
