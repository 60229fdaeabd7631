#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <functional>
#include <limits>
#include <vector>

#include "tjoin/matching/outcome.hpp"
#include "tjoin/matching/search.hpp"
#include "tjoin/regions/prefetch.hpp"

namespace kasteleyn::tjoin {

/// An unmatched region, by one of its terminals, and the round of its next search.
struct Root {
  RegionId terminal = no_region;
  unsigned round = 0;
};

/// Replaces terminals by the unmatched regions that hold any, each once and in order.
template <class Flood>
void keep_unmatched_owners(const Flood& flood, std::vector<RegionId>& terminals) {
  for (RegionId& terminal : terminals) terminal = flood.owner_of(terminal);
  std::erase_if(terminals, [&](RegionId region) { return flood.state(region) != GrowthState::unmatched; });
  std::ranges::sort(terminals);
  terminals.erase(std::unique(terminals.begin(), terminals.end()), terminals.end());
}

constexpr unsigned final_round = 15;

/// How many nodes a search may scan. It may be doubled; see EventTracker::begin.
constexpr std::int64_t cap_of(unsigned round) {
  return round == final_round ? std::numeric_limits<std::int64_t>::max() / 2 : std::int64_t{8} << (2 * round);
}

/// How many rows from its root such a search tends to get, in two dimensions.
constexpr std::uint64_t reach_of(unsigned round) {
  return std::uint64_t{3} << round;
}

struct RoundsLimits {
  std::uint32_t series = 1;   ///< For the searches' ids; no other call may use it in the same flood.
  BandSet bands = all_bands;  ///< A root whose search would leave them is left over.
  unsigned last_round = final_round;
  TerminalRange readable;            ///< For prefetching.
  Length128 budget = ~Length128{0};  ///< For the rise of the dual objective.
  /// Leaves all roots over once the searches of a round would mostly flood the same nodes; see Forest.
  bool ends_when_crowded = false;
  std::function<bool()> should_stop;
};

/// Searches from each root in turn, with a cap on the work that rises from round to round. Without the cap a
/// root whose partner is far away would flood the graph again and again, while near ones are still unmatched.
template <class Graph, class Flood, class Kernels>
class Rounds {
 public:
  using Length = typename Flood::Length;

  void begin(const Graph& graph, Flood& flood, RoundsLimits limits) {
    graph_ = &graph;
    flood_ = &flood;
    limits_ = std::move(limits);
    outcome_ = Outcome::done;
    rise_ = 0;
    searches_ = 0;
    work_ = 0;
    next_poll_ = work_before_first_poll;
    left_over_.clear();
    for (auto& queue : queues_) queue.clear();
  }

  /// The terminals of the roots that wait for a round. They must lie within the bands.
  [[nodiscard]] std::vector<RegionId>& queue(unsigned round) { return queues_[round]; }

  /// Runs every round to its end, and adds the roots that may still be unmatched to `left_over`.
  Outcome finish(std::vector<Root>& left_over) {
    for (unsigned round = 0; round <= limits_.last_round; ++round) {
      if (queues_[round].empty()) continue;
      if (limits_.ends_when_crowded && is_crowded(round)) break;
      const std::size_t roots = queues_[round].size();
      std::vector<RegionId>& next = queues_[round + 1];
      const std::size_t from_other_passes = next.size();
      run_round(round);
      if (limits_.ends_when_crowded && round == 1 && is_stalled(roots, next.size() - from_other_passes)) {
        queues_[final_round].insert(queues_[final_round].end(), next.begin(), next.end());
        next.clear();
      }
    }
    left_over.insert(left_over.end(), left_over_.begin(), left_over_.end());
    for (unsigned round = 0; round < queues_.size(); ++round) {
      for (const RegionId terminal : queues_[round])
        left_over.push_back({terminal, std::min(round, final_round)});
    }
    return outcome_;
  }

  /// Of the dual objective, since begin().
  [[nodiscard]] Length128 rise() const { return rise_; }
  /// The nodes scanned since then.
  [[nodiscard]] std::int64_t work() const { return work_; }

 private:
  static constexpr std::int64_t work_before_first_poll = std::int64_t{1} << 15;
  static constexpr std::int64_t work_between_polls = std::int64_t{1} << 19;
  /// Later rounds touch too little of the graph for fetching all of it to pay.
  static constexpr unsigned last_swept_round = 4;

  /// In a spin glass the searches of a round can scan about half of the nodes, except in the first two.
  [[nodiscard]] bool is_crowded(unsigned round) const {
    constexpr std::int64_t most_scans_per_node = 2;
    if (round < 2) return false;
    const std::int64_t nodes =
        std::int64_t{graph_->node_count()} * std::popcount(limits_.bands) / Bands::count;
    const std::int64_t scans = std::min(cap_of(round), nodes);
    const auto is_unmatched = [this](RegionId terminal) {
      return flood_->state(flood_->owner_of(terminal)) == GrowthState::unmatched;
    };
    return std::ssize(queues_[round]) * scans > most_scans_per_node * nodes &&
           std::ranges::count_if(queues_[round], is_unmatched) * scans > most_scans_per_node * nodes;
  }

  /// Where nearly all nodes are terminals, a second round that leaves most of its roots foretells a crowd.
  [[nodiscard]] bool is_stalled(std::size_t roots, std::size_t left) const {
    constexpr std::size_t fewest_roots = 32;
    return roots >= fewest_roots && 5 * left > 3 * roots &&
           8 * std::uint64_t{flood_->regions.size()} > 7 * std::uint64_t{graph_->node_count()};
  }

  void run_round(unsigned round) {
    std::vector<RegionId>& roots = queues_[round];
    std::size_t taken = 0;
    Kernels::compiled([&] {
      Prefetcher prefetcher(*graph_, *flood_, round <= last_swept_round ? limits_.readable : TerminalRange{},
                            reach_of(round) + 2);
      for (; taken < roots.size() && outcome_ == Outcome::done; ++taken) {
        prefetcher.move_to(roots[taken]);
        search(roots[taken], round);
      }
    });
    roots.erase(roots.begin(), roots.begin() + taken);
  }

  void search(RegionId terminal, unsigned round) {
    const RegionId root = flood_->owner_of(terminal);
    if (flood_->state(root) != GrowthState::unmatched) return;
    const auto duration =
        static_cast<Length>(std::min<Length128>(limits_.budget - rise_, length_limit<Length>));
    const SearchResult<Length> result = search_.run(
        *graph_, *flood_, root, {cap_of(round), limits_.bands, duration, {limits_.series, ++searches_}});
    if (result.end == SearchEnd::out_of_bands) {
      left_over_.push_back({terminal, round});
    } else if (result.end != SearchEnd::augmented) {
      queues_[round + 1].push_back(terminal);
    }

    rise_ += result.duration;
    work_ += result.work;
    if (rise_ >= limits_.budget) {
      outcome_ = Outcome::budget_spent;
    } else if (result.end == SearchEnd::out_of_range || result.end == SearchEnd::reached_horizon) {
      outcome_ = Outcome::out_of_range;
    } else if (work_ >= next_poll_) {
      next_poll_ = work_ + work_between_polls;
      if (limits_.should_stop && limits_.should_stop()) outcome_ = Outcome::stopped;
    }
  }

  const Graph* graph_ = nullptr;
  Flood* flood_ = nullptr;
  RoundsLimits limits_;
  Outcome outcome_ = Outcome::done;
  Length128 rise_ = 0;
  std::uint32_t searches_ = 0;
  std::int64_t work_ = 0;
  std::int64_t next_poll_ = 0;
  Search<Graph, Flood, Kernels> search_;
  std::array<std::vector<RegionId>, final_round + 2> queues_;
  std::vector<Root> left_over_;  ///< They need other bands.
};

}  // namespace kasteleyn::tjoin
