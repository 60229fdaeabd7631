#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "base/buffer.hpp"
#include "tjoin/events/local_order.hpp"
#include "tjoin/matching/outcome.hpp"
#include "tjoin/matching/tree_grower.hpp"

namespace kasteleyn::tjoin {

struct ForestLimits {
  std::int64_t work;  ///< Nodes to scan.
  bool ends_when_slow = false;
};

/// Grows a tree from every unmatched region at once. Where many roots would each have to flood the same wide
/// area, they then share it out. When two trees meet, their roots are matched, and the neighbouring trees
/// take over what they leave.
template <class Graph, class Flood, class Kernels>
class Forest {
 public:
  using Length = typename Flood::Length;

  /// `roots` must list all unmatched regions, each once. Those that the work does not suffice for are
  /// unmatched again afterwards, and the outcome is still done. Tests look on through after_event(queue).
  template <class AfterEvent = IgnoreEvents>
  Outcome run(const Graph& graph, Flood& flood, std::span<const RegionId> roots, ForestLimits limits,
              const std::function<bool()>& should_stop, AfterEvent after_event = {}) {
    flood_ = &flood;
    grower_.begin(graph, flood, limits.work, length_limit<Length>);
    order_.reset(graph.node_count());
    plant(roots);
    Outcome outcome = Outcome::done;
    std::uint32_t events = 0;
    for (Event event; outcome == Outcome::done && unmatched_ > 0 && order_.next(grower_.tracker, event);) {
      event.is_shrink() ? on_shrink(event.subject()) : on_edge(event);
      after_event(grower_.tracker.queue());
      if (++events % events_between_polls == 0 && should_stop && should_stop()) outcome = Outcome::stopped;
      if ((limits.ends_when_slow && is_slow(graph.node_count())) || !grower_.is_in_range()) break;
    }
    if (unmatched_ > 0 && grower_.tracker.at_horizon()) outcome = Outcome::out_of_range;
    for (TreeId tree = 0; tree < roots.size(); ++tree) {
      if (!trees()[tree].is_unmatched) continue;
      dissolve(tree);
      flood.growth.edit(flood.owner_of(roots[tree])).state = GrowthState::unmatched;
    }
    return grower_.is_in_range() ? outcome : Outcome::out_of_range;
  }

  [[nodiscard]] std::size_t unmatched() const { return unmatched_; }
  /// Of the dual objective, in the latest run so far.
  [[nodiscard]] Length128 rise() const { return rise_intercept_ + (Length128{growing_} * grower_.now()); }

 private:
  using TreeId = std::uint32_t;

  static constexpr std::uint32_t events_between_polls = 1U << 17;

  struct Tree {
    RegionId root = no_region;  ///< As it was at the start.
    bool is_late = false;       ///< It starts at time 1, and until then is frozen without a mate.
    bool is_unmatched = true;
    std::vector<RegionId> regions;  ///< All that have been in it, some more than once.
  };

  struct Members {
    void push_back(RegionId region) {
      tree_of[region] = current;
      trees[current].regions.push_back(region);
    }

    std::vector<Tree> trees;
    base::Buffer<TreeId> tree_of;  ///< Of a root, and of a region that grows or shrinks.
    TreeId current = 0;            ///< The tree that the present event belongs to.
  };

  std::vector<Tree>& trees() { return grower_.members.trees; }
  [[nodiscard]] TreeId tree_of(RegionId region) const { return grower_.members.tree_of[region]; }

  /// Many roots are left after much work, or after many nodes were covered. The latter is the mark of a long
  /// rim: each tree that reaches the outer face floods all of it, while a capped search would not.
  [[nodiscard]] bool is_slow(std::int64_t nodes) const {
    constexpr std::size_t few_roots = 16;
    constexpr std::int64_t most_scans_per_node = 5;
    constexpr std::int64_t nodes_per_cover = 16;
    return unmatched_ > std::max(few_roots, grower_.members.trees.size() / 4) &&
           (grower_.tracker.work_done() > most_scans_per_node * nodes || nodes_per_cover * covers_ > nodes);
  }

  /// Two trees meet at a whole time only if their depths have the same parity, so the odd ones start late.
  void plant(std::span<const RegionId> roots) {
    trees().clear();
    grower_.members.tree_of.reset(flood_->regions.size());
    is_listed_.assign((flood_->regions.size() / 64) + 1, 0);
    unmatched_ = roots.size();
    growing_ = 0;
    covers_ = 0;
    rise_intercept_ = 0;
    for (const RegionId root : roots) {
      grower_.members.tree_of[root] = static_cast<TreeId>(trees().size());
      trees().push_back({.root = root, .is_late = flood_->radius(root, 0) % 2 != 0, .regions = {}});
      flood_->set_state(root, GrowthState::frozen, 0);
    }
    grower_.tracker.expect(0, Event::shrink(no_region));
    grower_.tracker.expect(1, Event::shrink(no_region));
  }

  void start_trees() {
    for (TreeId tree = 0; tree < trees().size(); ++tree) {
      if (trees()[tree].is_late != (grower_.now() == 1) || !trees()[tree].is_unmatched) continue;
      ++growing_;
      rise_intercept_ -= grower_.now();
      grower_.members.current = tree;
      grower_.grow(trees()[tree].root);
    }
  }

  /// The event of no_region stands for the start of trees.
  void on_shrink(RegionId region) {
    if (region == no_region) return start_trees();
    grower_.members.current = tree_of(region);
    grower_.on_shrink(region);
  }

  void on_edge(Event event) {
    const std::optional<Contact> contact = grower_.contact_of(event);
    if (!contact) return;
    const Node<Length>& near = flood_->nodes[contact->near];
    const Node<Length>& far = flood_->nodes[contact->far];
    // The event may be left from a tree that has dissolved.
    if (flood_->state(near.owner) != GrowthState::growing) return;
    const TreeId tree = grower_.members.current = tree_of(near.owner);
    const bool meets_another = flood_->state(far.owner) == GrowthState::growing
                                   ? tree_of(far.owner) != tree
                                   : far.owner != no_region && !flood_->regions[far.owner].mate.exists();
    covers_ += far.owner == no_region;
    if (!meets_another) {
      const bool opens = flood_->is_blossom(far.owner) && flood_->state(far.owner) != GrowthState::growing;
      return opens ? Kernels::compiled([&] { grower_.open_on_contact(*contact); })
                   : grower_.on_contact(*contact);
    }

    grower_.rematch(near.owner, {near.source, far.source});
    grower_.rematch(far.owner, {far.source, near.source});
    unmatched_ -= 2;
    const std::array<TreeId, 2> met = {tree, tree_of(far.owner)};
    const std::array<std::vector<RegionId>, 2> left = {dissolve(met[0]), dissolve(met[1])};
    if (unmatched_ == 0) return;
    for (const std::vector<RegionId>& regions : left) grower_.tracker.scan_tree_inwards(regions);
  }

  /// Returns the outermost regions that it held, each once.
  [[gnu::noinline]] std::vector<RegionId> dissolve(TreeId id) {
    trees()[id].is_unmatched = false;
    std::vector<RegionId> regions = std::exchange(trees()[id].regions, {});
    if (regions.empty()) return regions;
    --growing_;
    rise_intercept_ += grower_.now();
    sort_if_many(regions);
    std::size_t kept = 0;
    for (const RegionId region : regions) {
      if (!is_in_tree(flood_->state(region)) || tree_of(region) != id) continue;
      grower_.freeze({&region, 1});
      regions[kept++] = region;
    }
    regions.resize(kept);
    return regions;
  }

  /// A large tree is then read in the order of the memory.
  void sort_if_many(std::vector<RegionId>& regions) {
    if (8 * regions.size() < is_listed_.size()) return;
    for (const RegionId region : regions) is_listed_[region / 64] |= std::uint64_t{1} << (region % 64);
    regions.clear();
    for (RegionId word = 0; word < is_listed_.size(); ++word) {
      for (std::uint64_t bits = std::exchange(is_listed_[word], 0); bits != 0; bits &= bits - 1)
        regions.push_back((64 * word) + std::countr_zero(bits));
    }
  }

  Flood* flood_ = nullptr;
  TreeGrower<Graph, Flood, Kernels, Members> grower_;
  LocalOrder order_;
  std::size_t unmatched_ = 0;
  std::size_t growing_ = 0;               ///< The trees that have started and not dissolved.
  std::int64_t covers_ = 0;               ///< How often a tree has covered a node.
  Length128 rise_intercept_ = 0;          ///< It may have wrapped round below 0.
  std::vector<std::uint64_t> is_listed_;  ///< A bit for each region; all 0 outside sort_if_many.
};

}  // namespace kasteleyn::tjoin
