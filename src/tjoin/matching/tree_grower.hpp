#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "tjoin/events/event_tracker.hpp"
#include "tjoin/matching/cycle_finder.hpp"
#include "tjoin/regions/blossom.hpp"
#include "tjoin/regions/flood.hpp"

namespace kasteleyn::tjoin {

/// What Search and Forest call after each event unless they are given something else.
struct IgnoreEvents {
  void operator()(const auto& /*queue*/) const {}
};

/// An edge that has just become tight. The owner of its near end grows.
struct Contact {
  NodeId near;
  NodeId far;
};

/// The steps by which an alternating tree changes. Its regions grow and shrink by turns at unit speed, so the
/// dual objective rises by the time that passes. A growing region reaches the root through its mate, so only
/// shrinking ones store `parent`. Each region that enters a tree is passed to members.push_back().
template <class Graph, class Flood, class Kernels, class Members>
class TreeGrower {
 public:
  using Length = typename Flood::Length;

  void begin(const Graph& graph, Flood& flood, std::int64_t work, Length duration, SearchId id = {}) {
    id_ = id;
    graph_ = &graph;
    flood_ = &flood;
    in_range_ = true;
    tracker.begin(graph, flood, work, duration);
  }

  [[nodiscard]] Length now() const { return tracker.now(); }
  /// No radius or offset has passed length_limit.
  [[nodiscard]] bool is_in_range() const { return in_range_; }

  void grow(RegionId region) {
    flood_->enter_tree(region, GrowthState::growing, now());
    flood_->regions.edit(region).search = id_;
    members.push_back(region);
    tracker.scan_outwards(flood_->nodes_of(region), region);
  }

  /// None if the event has gone stale. One of the edge's ends must grow.
  [[nodiscard]] std::optional<Contact> contact_of(Event event) const {
    NodeId from = event.subject();
    auto [to, length] = graph_->arc(from, event.slot());
    if (flood_->state(flood_->nodes[from].owner) != GrowthState::growing) std::swap(from, to);
    const Node<Length>& near = flood_->nodes[from];
    const Node<Length>& far = flood_->nodes[to];
    const Length slack = length - flood_->intercept(near) - flood_->intercept(far);
    if (closing_time(slack, flood_->state(far.owner), far.owner == near.owner) != now()) return std::nullopt;
    return Contact{from, to};
  }

  /// The far end must be uncovered, frozen with a mate, or growing in the same tree.
  void on_contact(Contact contact) {
    const Node<Length>& near = flood_->nodes[contact.near];
    const Node<Length>& far = flood_->nodes[contact.far];
    if (far.owner == no_region) {
      flood_->cover(contact.far, near.owner, near.source, flood_->growth[near.owner].intercept + now());
      tracker.scan_outwards({contact.far, 1}, near.owner);
    } else if (flood_->state(far.owner) != GrowthState::growing) {
      const RegionId mate = flood_->owner_of(flood_->regions[far.owner].mate.to);
      shrink(far.owner, {far.source, near.source});
      expect_shrink(far.owner);
      grow(mate);
    } else {
      form_blossom({near.source, far.source});
    }
  }

  /// The same for a frozen blossom, which it opens at once through all its cycles without width. What that
  /// frees has been frozen at every scan and event, so its queued events hold and it needs no scan.
  /// Shattering can scan a deep blossom once for each cycle, but it suits a capped search, which seldom gets
  /// far in.
  void open_on_contact(Contact contact) {
    const Node<Length>& far = flood_->nodes[contact.far];
    to_grow_.assign(1, flood_->owner_of(flood_->regions[far.owner].mate.to));
    to_open_.assign(1, far.owner);
    shrink(far.owner, {far.source, flood_->nodes[contact.near].source});
    while (!to_open_.empty()) {
      const RegionId region = to_open_.back();
      to_open_.pop_back();
      if (!flood_->is_blossom(region) || shrink_time(region) != now()) {
        expect_shrink(region);
      } else if (flood_->has_shell(region)) {
        // The contact's own event is used up, and this may be its far end.
        tracker.scan_inwards({flood_->uncover_top(region), 1});
        to_open_.push_back(region);
      } else {
        const std::size_t steps = open_newest_cycle(region);
        for (std::size_t index = 0; index <= steps; ++index)
          (index % 2 == 0 ? to_open_ : to_grow_).push_back(cycle_[index].region);
      }
    }
    for (const RegionId region : to_grow_) grow(region);
  }

  void on_shrink(RegionId region) {
    if (flood_->state(region) != GrowthState::shrinking || shrink_time(region) != now()) return;
    if (flood_->has_shell(region)) {
      tracker.scan_inwards({flood_->uncover_top(region), 1});
      expect_shrink(region);
    } else if (flood_->is_blossom(region)) {
      Kernels::compiled([this, region] { shatter(region); });
    } else {
      form_triangle(region);
    }
  }

  /// Takes regions out of their tree. Their radii stay, and those that were growing get the given state.
  /// Others may be listed too, and do not change.
  void freeze(std::span<const RegionId> regions, GrowthState outer = GrowthState::frozen) {
    // Looking these up is quicker than a test. They are for a region that is in no tree, that grows, and that
    // shrinks.
    const std::array<Length, 3> gains = {0, now(), Length{0} - now()};
    static constexpr std::array<Length, 3> checked_bits = {0, ~Length{0}, 0};
    Length radii = 0;
    for (const RegionId region : regions) {
      Growth<Length>& entry = flood_->growth.edit(region);
      const auto state = static_cast<unsigned>(entry.state);
      entry.intercept += gains[state % 4];
      entry.state = static_cast<GrowthState>((state & ~3U) | ((state & 1) * static_cast<unsigned>(outer)));
      radii |= entry.intercept & checked_bits[state % 4];
    }
    in_range_ &= radii < length_limit<Length>;
  }

  /// Gives a region that was growing a new mate, and flips the matching along its way back to the root.
  void rematch(RegionId region, CompressedEdge edge) {
    while (true) {
      const CompressedEdge old_mate = std::exchange(flood_->regions.edit(region).mate, edge);
      if (!old_mate.exists()) return;
      Region& inner = flood_->regions.edit(flood_->owner_of(old_mate.to));
      inner.mate = inner.parent;
      edge = inner.parent.reversed();
      region = flood_->owner_of(edge.from);
    }
  }

  EventTracker<Graph, Flood, Kernels> tracker;
  Members members;

 private:
  void shrink(RegionId region, CompressedEdge parent) {
    flood_->enter_tree(region, GrowthState::shrinking, now());
    flood_->regions.edit(region).parent = parent;
    members.push_back(region);
  }

  void expect_shrink(RegionId region) { tracker.expect(shrink_time(region), Event::shrink(region)); }

  /// When a shrinking region lets go of its top node, or has only its core left.
  [[nodiscard]] Length shrink_time(RegionId region) const {
    // Without a shell the top node lies within the core, and may seem to have been covered at a negative
    // radius. Adding length_limit keeps the comparison right.
    const Length covered_at = length_limit<Length> - flood_->nodes[flood_->top(region)].offset;
    const Length floor = std::max(covered_at, length_limit<Length> + flood_->core_radius(region));
    return flood_->growth[region].intercept + length_limit<Length> - floor;
  }

  /// The edge joins two growing regions. The blossom takes their common ancestor's place in the tree.
  void form_blossom(CompressedEdge edge) {
    cycle_finder_.find(*flood_, edge, cycle_);
    const CompressedEdge mate = flood_->regions[cycle_.back().region].mate;
    std::size_t representative = 0;
    std::uint32_t largest_area = 0;
    were_shrinking_.clear();
    for (std::size_t index = 0; index < cycle_.size(); ++index) {
      const NodeRun stack = flood_->stack(cycle_[index].region);
      representative = stack.area > largest_area ? index : representative;
      largest_area = std::max(largest_area, stack.area);
      if (flood_->state(cycle_[index].region) == GrowthState::shrinking) were_shrinking_.push_back(stack);
    }
    const RegionId blossom = cycle_[representative].region;
    in_range_ &= close_cycle(*flood_, std::span(std::as_const(cycle_)), representative, now());
    flood_->set_state(blossom, GrowthState::growing, now());
    flood_->growth.edit(blossom).marked = false;
    flood_->regions.edit(blossom).mate = mate;
    flood_->regions.edit(blossom).search = id_;
    // The events of the regions that were growing still hold.
    for (const NodeRun stack : were_shrinking_) tracker.scan_outwards(stack, blossom);
  }

  /// At radius 0 a terminal's parent and its mate touch through it. Most blossoms arise so.
  void form_triangle(RegionId terminal) {
    const Region inner = flood_->regions[terminal];
    const RegionId below = flood_->owner_of(inner.mate.to);
    const RegionId above = flood_->owner_of(inner.parent.to);
    const std::array<BlossomChild, 3> cycle = {{{terminal, inner.mate},
                                                {below, {inner.mate.to, inner.parent.to}},
                                                {above, inner.parent.reversed()}}};
    const CompressedEdge mate = flood_->regions[above].mate;
    const std::size_t representative = flood_->regions[above].area < flood_->regions[below].area ? 1 : 2;
    in_range_ &= close_cycle(*flood_, std::span(cycle), representative, now());
    flood_->regions.edit(cycle[representative].region).mate = mate;
    tracker.scan_outwards({inner.terminal_node, 1}, cycle[representative].region);
  }

  void shatter(RegionId blossom) {
    const std::size_t steps = open_newest_cycle(blossom);
    for (std::size_t index = 0; index <= steps; index += 2) expect_shrink(cycle_[index].region);
    for (std::size_t index = steps + 1; index < cycle_.size(); ++index) {
      tracker.scan_inwards(flood_->nodes_of(cycle_[index].region));
    }
    for (std::size_t index = 1; index < steps; index += 2) grow(cycle_[index].region);
  }

  /// The even way round the cycle, from parent to mate, stays in the tree, and the rest pairs up. Returns the
  /// steps of that way, with which `cycle_` starts. Its regions that are to grow are still frozen.
  std::size_t open_newest_cycle(RegionId blossom) {
    const CompressedEdge mate = flood_->regions[blossom].mate;
    CompressedEdge parent = flood_->regions[blossom].parent;
    flood_->set_state(blossom, GrowthState::frozen, now());
    open_cycle(*flood_, blossom, cycle_);
    const std::size_t steps =
        turn_to_even_path(cycle_, flood_->owner_of(parent.from), flood_->owner_of(mate.from));

    for (std::size_t index = 0; index < steps; index += 2) {
      shrink(cycle_[index].region, parent);
      flood_->match(cycle_[index].region, cycle_[index + 1].region, cycle_[index].to_next);
      parent = cycle_[index + 1].to_next.reversed();
    }
    shrink(cycle_[steps].region, parent);
    flood_->regions.edit(cycle_[steps].region).mate = mate;

    pair_up(cycle_, steps, cycle_.size() - 1 - steps,
            [this](RegionId a, RegionId b, CompressedEdge edge) { flood_->match(a, b, edge); });
    return steps;
  }

  const Graph* graph_ = nullptr;
  Flood* flood_ = nullptr;
  SearchId id_ = {};
  bool in_range_ = true;
  CycleFinder cycle_finder_;
  std::vector<BlossomChild> cycle_;
  std::vector<NodeRun> were_shrinking_;  ///< The stacks in a new blossom that need a scan.
  std::vector<RegionId> to_open_;        ///< These two are for open_on_contact().
  std::vector<RegionId> to_grow_;
};

}  // namespace kasteleyn::tjoin
