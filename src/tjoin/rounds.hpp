#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <limits>
#include <vector>

#include "tjoin/search.hpp"

#ifndef FIRST_CAP
#define FIRST_CAP 8
#define CAP_FACTOR 4
#endif
namespace kasteleyn::tjoin {

/// An unmatched region, by one of its terminals, and the cap on the work of its next search.
struct Root {
  RegionId terminal = no_region;
  std::uint32_t cap = FIRST_CAP;
};

enum class RoundsEnd : std::uint8_t {
  done,  ///< Every root is matched, or has met a limit on its work or its nodes.
  budget_spent,
  out_of_range,
  stopped,
};

/// Searches from each root in turn, with a cap on the work that rises from round to round. Without the cap a
/// root whose partner is far away would flood the graph again and again, while near ones are still unmatched.
template <class Graph, class Flood>
class Rounds {
 public:
  using Length = typename Flood::Length;

  static constexpr std::uint32_t no_cap = std::uint32_t{1} << 31;

  struct Limits {
    NodeRange nodes;
    std::uint32_t largest_cap = no_cap;
    Length128 budget = ~Length128{0};  ///< For the dual total.
    std::function<bool()> should_stop;
  };

  /// Leaves the roots that are still unmatched, and adds to the dual total.
  RoundsEnd run(const Graph& graph, Flood& flood, std::vector<Root>& roots, Length128& total,
                const Limits& limits) {
    RoundsEnd end = RoundsEnd::done;
    waiting_.clear();
    for (std::uint32_t cap = Root{}.cap; !roots.empty() && end == RoundsEnd::done; cap = raised(cap)) {
      STAT(round(cap, roots.size()));
      std::size_t kept = 0;
      for (Root root : roots) {
        const RegionId region = flood.owner_of(root.terminal);
        if (flood.trend(region) != Trend::unmatched) continue;
        if (root.cap <= cap && end == RoundsEnd::done) {
          const SearchEnd result = search(graph, flood, region, cap, total, limits, end);
          if (result == SearchEnd::augmented) continue;
          if (result == SearchEnd::out_of_bounds) {
            waiting_.push_back(root);
            continue;
          }
          root.cap = raised(cap);
        }
        roots[kept++] = root;
      }
      roots.resize(kept);
      if (cap >= limits.largest_cap) break;
    }
    STAT(round(0, roots.size()));
    roots.insert(roots.end(), waiting_.begin(), waiting_.end());
    std::ranges::sort(roots, {}, &Root::terminal);
    return end;
  }

 private:
  static std::uint32_t raised(std::uint32_t cap) {
    return cap >= no_cap / CAP_FACTOR ? no_cap : CAP_FACTOR * cap;
  }

  SearchEnd search(const Graph& graph, Flood& flood, RegionId root, std::uint32_t cap, Length128& total,
                   const Limits& limits, RoundsEnd& end) {
    const std::int64_t work = cap == no_cap ? std::numeric_limits<std::int64_t>::max() : cap;
    const auto duration =
        static_cast<Length>(std::min<Length128>(limits.budget - total, length_limit<Length>));
    const auto outcome = search_.run(graph, flood, root, {work, limits.nodes, duration});
    total += outcome.duration;
    if (total >= limits.budget) {
      end = RoundsEnd::budget_spent;
    } else if (outcome.end == SearchEnd::out_of_range || outcome.end == SearchEnd::out_of_time) {
      end = RoundsEnd::out_of_range;
    } else if ((work_since_poll_ += cap) >= work_between_polls) {
      work_since_poll_ = 0;
      if (limits.should_stop && limits.should_stop()) end = RoundsEnd::stopped;
    }
    return outcome.end;
  }

  static constexpr std::uint64_t work_between_polls = std::uint64_t{1} << 20;

  Search<Graph, Flood> search_;
  std::vector<Root> waiting_;  ///< For wider bounds.
  std::uint64_t work_since_poll_ = 0;
};

}  // namespace kasteleyn::tjoin
