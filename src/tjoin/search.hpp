#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "tjoin/blossom.hpp"
#include "tjoin/event_queue.hpp"
#include "tjoin/flood.hpp"

#ifndef STAT
#define STAT(x)
#endif

namespace kasteleyn::tjoin {

enum class SearchEnd : std::uint8_t {
  augmented,
  out_of_work,
  out_of_bounds,  ///< It reached a node that it may not touch.
  out_of_time,
  out_of_range,  ///< A radius or an offset has passed length_limit.
};

/// Grows one alternating tree at a time from an unmatched region. The regions of the tree grow and shrink by
/// turns at unit speed, so the dual total rises by the time that passes. A growing region's parent is its
/// mate.
template <class Graph, class Flood>
class Search {
 public:
  using Length = typename Flood::Length;

  struct Limits {
    std::int64_t work = 0;  ///< Nodes to scan.
    NodeRange nodes;        ///< The search ends rather than touch any other node. Their neighbours are read.
    Length duration = length_limit<Length>;
  };

  struct Outcome {
    SearchEnd end;
    Length duration;
  };

  /// However it ends, the tree dissolves and the radii stay.
  Outcome run(const Graph& graph, Flood& flood, RegionId root, const Limits& limits) {
    graph_ = &graph;
    flood_ = &flood;
    allowed_ = limits.nodes;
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
    return {in_range_ ? end : SearchEnd::out_of_range, queue_.now()};
  }

 private:
  /// The edge to an unmatched region that closes at the queue's horizon. Nothing in the search can delay it.
  struct Finish {
    bool exists = false;
    NodeId from = 0;
    NodeId to = 0;
  };

  static constexpr Length never = ~Length{0};

  [[nodiscard]] SearchEnd how_it_ended() const {
    if (queue_.now() < queue_.horizon()) return blocked_ ? SearchEnd::out_of_bounds : SearchEnd::out_of_work;
    if (!finish_.exists) return SearchEnd::out_of_time;
    return allowed_.contains(finish_.to) ? SearchEnd::augmented : SearchEnd::out_of_bounds;
  }

  [[nodiscard]] Length intercept(const Node<Length>& node) const {
    return flood_->growth[node.owner].intercept + node.offset;
  }

  /// When an edge from a growing region closes. `room` is its length less the growing end's intercept.
  [[nodiscard]] Length closing_time(RegionId owner, Length room, const Node<Length>& far) const {
    const auto trend = static_cast<unsigned>(flood_->trend(far.owner));
    const Length time = (room - intercept(far)) >> (trend & 1);
    const bool recedes = static_cast<bool>((trend >> 1 & 1) | (far.owner == owner));
    return time | (Length{0} - recedes);
  }

  /// Queues the edges of a growing node.
  void scan(NodeId id) {
    STAT(scans++);
    const Node<Length>& node = flood_->nodes[id];
    const RegionId owner = node.owner;
    const Length own = intercept(node);
    const auto& star = graph_->star(id);
#pragma GCC unroll 4
    for (unsigned slot = 0; slot < max_degree; ++slot) {
      const Node<Length>& far = flood_->nodes[star.neighbour[slot]];
      const Length time = closing_time(owner, star.length[slot] - own, far);
      if (flood_->trend(far.owner) == Trend::unmatched && time < queue_.horizon()) {
        queue_.set_horizon(time);
        finish_ = {true, id, star.neighbour[slot]};
      }
      queue_.push(time, Event::edge(id, slot));
    }
  }

  /// Queues the edges from growing nodes to one that has stopped receding.
  void scan_inwards(NodeId id) {
    STAT(inwards++);
    const Length own = intercept(flood_->nodes[id]);
    const auto& star = graph_->star(id);
#pragma GCC unroll 4
    for (unsigned slot = 0; slot < max_degree; ++slot) {
      const Node<Length>& far = flood_->nodes[star.neighbour[slot]];
      const bool grows = flood_->trend(far.owner) == Trend::growing;
      queue_.push((star.length[slot] - own - intercept(far)) | (Length{0} - !grows), Event::edge(id, slot));
    }
  }

  /// Visits a stack, unless that would pass the cap on work.
  template <class Visit>
  void for_each_node(NodeId top, std::uint32_t area, Visit visit) {
    work_left_ -= area;
    if (work_left_ < 0) return;
    for (NodeId node = top; area > 0; --area, node = flood_->nodes[node].below) visit(node);
  }

  void scan_stack(NodeId top, std::uint32_t area) {
    for_each_node(top, area, [this](NodeId node) { scan(node); });
  }

  void grow(RegionId region) {
    flood_->set_trend(region, Trend::growing, queue_.now());
    tree_.push_back(region);
    scan_stack(flood_->regions[region].top, flood_->regions[region].area);
  }

  void shrink(RegionId region, Link parent) {
    flood_->set_trend(region, Trend::shrinking, queue_.now());
    flood_->regions.edit(region).parent = parent;
    tree_.push_back(region);
    queue_.push(shrink_time(region), Event::shrink(region));
  }

  [[nodiscard]] Length shrink_time(RegionId region) const {
    const Length top_offset = flood_->nodes[flood_->regions[region].top].offset;
    const Length floor = flood_->has_shell(region) ? Length{0} - top_offset : flood_->core_radius(region);
    return flood_->growth[region].intercept - floor;
  }

  /// Events are checked when they come up, not removed when they go stale.
  void on_edge(NodeId from, unsigned slot) {
    const auto& star = graph_->star(from);
    NodeId to = star.neighbour[slot];
    if (flood_->trend(flood_->nodes[from].owner) != Trend::growing) {
      std::swap(from, to);
    }
    const Node<Length>& near = flood_->nodes[from];
    const Node<Length>& far = flood_->nodes[to];
    if (closing_time(near.owner, star.length[slot] - intercept(near), far) != queue_.now()) {
      STAT(stale++);
      return;
    }
    if (!allowed_.contains(to)) {
      blocked_ = true;
      work_left_ = -1;
    } else if (far.owner == no_region) {
      STAT(covers++);
      flood_->cover(to, near.owner, near.source, flood_->growth[near.owner].intercept + queue_.now());
      --work_left_;
      scan(to);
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
      const Region<Length>& region = flood_->regions[cycle_[index].region];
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
    for (const auto& [top, area] : turning_) scan_stack(top, area);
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
    Link link = {flood_->nodes[finish_.from].source, flood_->nodes[finish_.to].source};
    RegionId other = flood_->nodes[finish_.to].owner;
    flood_->growth.edit(other).trend = Trend::resting;
    for (RegionId region = flood_->nodes[finish_.from].owner;; region = flood_->owner_of(link.own)) {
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
  NodeRange allowed_;
  std::int64_t work_left_ = 0;
  bool in_range_ = true;
  bool blocked_ = false;
  Finish finish_;
  EventQueue<Length> queue_;
  std::vector<RegionId> tree_;  ///< Every region that has been in the tree.
  std::array<std::vector<Petal>, 2> paths_;
  std::vector<Petal> cycle_;
  std::vector<Stack> turning_;
};

}  // namespace kasteleyn::tjoin
