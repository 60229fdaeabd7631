#include "solve/matching/perfect_matching.hpp"

#include <lemon/matching.h>
#include <lemon/smart_graph.h>

#include <algorithm>
#include <atomic>
#include <limits>
#include <stdexcept>

#include "kasteleyn/error.hpp"
#include "solve/matching/deep_stack.hpp"

namespace kasteleyn::solving {
namespace {

using Weight = MatchingGraph::Weight;
using lemon::SmartGraph;

struct Interrupted : std::exception {};

/// The negated weights, since LEMON maximises. It has no way to stop, but it reads weights all the time, so
/// an exception from here ends it.
template <class Integer>
class Gains {
 public:
  using Key = SmartGraph::Edge;
  using Value = Integer;

  Gains(const MatchingGraph& graph, const std::atomic<bool>& stop) : gains_(graph.edges.size()), stop_(stop) {
    std::transform(graph.weights.begin(), graph.weights.end(), gains_.begin(),
                   [](Weight weight) { return static_cast<Integer>(-weight); });
  }

  Value operator[](Key edge) const {
    if (stop_.load(std::memory_order_relaxed)) throw Interrupted();
    return gains_[SmartGraph::id(edge)];
  }

 private:
  std::vector<Integer> gains_;
  const std::atomic<bool>& stop_;
};

void copy_graph(const MatchingGraph& graph, SmartGraph& copy) {
  constexpr std::size_t limit = std::numeric_limits<int>::max() / 4;
  if (graph.node_count > limit || graph.edges.size() > limit) {
    throw UnsolvableError("the matching graph is too large for LEMON; use --method auto");
  }
  copy.reserveNode(static_cast<int>(graph.node_count));
  copy.reserveEdge(static_cast<int>(graph.edges.size()));
  for (std::uint32_t node = 0; node < graph.node_count; ++node) copy.addNode();
  for (const auto& [u, v] : graph.edges) {
    copy.addEdge(SmartGraph::nodeFromId(static_cast<int>(u)), SmartGraph::nodeFromId(static_cast<int>(v)));
  }
}

/// The bits that LEMON's numbers may need, sign included. The sum over nodes of their heaviest edge bounds
/// the first duality gap, and so every change of a dual variable. LEMON scales by 4, and adds up two
/// potentials with their offsets, which stays within 32 times that sum.
int bits_needed(const MatchingGraph& graph) {
  std::vector<Weight> heaviest(graph.node_count);
  for (std::size_t edge = 0; edge < graph.weights.size(); ++edge) {
    const Weight size = std::max(graph.weights[edge], -graph.weights[edge]);
    for (const std::uint32_t node : graph.edges[edge]) heaviest[node] = std::max(heaviest[node], size);
  }
  Weight sum = 0;
  for (const Weight size : heaviest) {
    if (__builtin_add_overflow(sum, size, &sum)) return std::numeric_limits<int>::max();
  }
  int bits = 6;
  for (; sum > 0; sum >>= 1) ++bits;
  return bits;
}

template <class Integer>
std::optional<Matching> match_in(const MatchingGraph& graph, const std::atomic<bool>& stop) {
  static_assert(std::numeric_limits<Integer>::is_integer, "LEMON scales its dual solution for integers only");
  SmartGraph copy;
  copy_graph(graph, copy);
  const Gains<Integer> gains(graph, stop);
  lemon::MaxWeightedPerfectMatching<SmartGraph, Gains<Integer>> algorithm(copy, gains);
  try {
    if (!algorithm.run()) throw std::logic_error("the graph has no perfect matching");
  } catch (const Interrupted&) {
    return std::nullopt;
  }
  Matching matching;
  matching.holds.resize(graph.edges.size());
  for (std::size_t edge = 0; edge < graph.edges.size(); ++edge) {
    matching.holds[edge] = algorithm.matching(SmartGraph::edgeFromId(static_cast<int>(edge)));
    if (matching.holds[edge] && edge < graph.weights.size()) matching.weight += graph.weights[edge];
  }
  return matching;
}

}  // namespace

std::uint64_t matching_bytes(std::uint64_t node_count, std::uint64_t edge_count) {
  return (350 * node_count) + (160 * edge_count);
}

bool has_perfect_matching(const MatchingGraph& graph) {
  SmartGraph copy;
  copy_graph(graph, copy);
  lemon::MaxMatching<SmartGraph> algorithm(copy);
  algorithm.run();
  return 2 * static_cast<std::uint32_t>(algorithm.matchingSize()) == graph.node_count;
}

std::optional<Matching> minimum_perfect_matching(const MatchingGraph& graph,
                                                 const std::function<bool()>& should_stop) {
  const int bits = bits_needed(graph);
  if (bits > 128) {
    throw UnsolvableError(
        "the couplings span too many digits for LEMON's 128-bit numbers; use --method auto");
  }
  // LEMON unpacks nested blossoms by recursion, with up to one level for every two nodes.
  const std::size_t stack_bytes = (std::size_t{1} << 20) + (std::size_t{256} * graph.node_count);
  std::optional<Matching> matching;
  const auto match = [&](const std::atomic<bool>& stop) {
    matching = bits <= 64 ? match_in<long long>(graph, stop) : match_in<Weight>(graph, stop);
  };
  run_on_deep_stack(stack_bytes, match, should_stop);
  return matching;
}

}  // namespace kasteleyn::solving
