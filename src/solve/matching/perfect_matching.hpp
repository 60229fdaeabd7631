#pragma once

// This header is also read as C++17, the newest language that LEMON 1.3.1 compiles in.

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

namespace kasteleyn::solving {

struct MatchingGraph {
  __extension__ using Weight = __int128;

  std::uint32_t node_count = 0;
  std::vector<std::array<std::uint32_t, 2>> edges;
  /// Of the first edges, with any sign. The edges after them weigh nothing.
  std::vector<Weight> weights;
};

struct Matching {
  std::vector<std::uint8_t> holds;  ///< 1 for each edge in the matching, else 0.
  MatchingGraph::Weight weight = 0;
};

/// About the peak memory of matching a graph of this size.
std::uint64_t matching_bytes(std::uint64_t node_count, std::uint64_t edge_count);

bool has_perfect_matching(const MatchingGraph& graph);

/// A perfect matching of least weight, by LEMON, in a graph that has a perfect matching; none if stopped.
/// Throws UnsolvableError if the graph or its weights are too large for LEMON's integers.
std::optional<Matching> minimum_perfect_matching(const MatchingGraph& graph,
                                                 const std::function<bool()>& should_stop = {});

}  // namespace kasteleyn::solving
