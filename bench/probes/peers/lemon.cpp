#include "lemon.hpp"

#include <lemon/matching.h>
#include <lemon/smart_graph.h>

#include <algorithm>
#include <ctime>
#include <numeric>

namespace kasteleyn::bench {
namespace {

using lemon::SmartGraph;

template <class Integer>
TimedMatching time_in(const solving::MatchingGraph& graph) {
  std::vector<std::size_t> order(graph.edges.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return graph.edges[a][1] < graph.edges[b][1]; });
  SmartGraph copy;
  SmartGraph::EdgeMap<Integer> gains(copy);
  std::vector<SmartGraph::Node> nodes(graph.node_count);
  for (SmartGraph::Node& node : nodes) node = copy.addNode();
  for (const std::size_t edge : order) {
    const SmartGraph::Edge added = copy.addEdge(nodes[graph.edges[edge][0]], nodes[graph.edges[edge][1]]);
    gains[added] = edge < graph.weights.size() ? static_cast<Integer>(-graph.weights[edge]) : 0;
  }
  lemon::MaxWeightedPerfectMatching<SmartGraph, SmartGraph::EdgeMap<Integer>> algorithm(copy, gains);
  const std::clock_t start = std::clock();
  algorithm.run();
  const double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
  return {-algorithm.matchingWeight(), seconds};
}

}  // namespace

TimedMatching time_matching(const solving::MatchingGraph& graph) {
  const bool is_small = std::all_of(graph.weights.begin(), graph.weights.end(),
                                    [](auto weight) { return -1 <= weight && weight <= 1; });
  return is_small ? time_in<int>(graph) : time_in<long long>(graph);
}

}  // namespace kasteleyn::bench
