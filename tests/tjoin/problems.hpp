#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "support/random.hpp"
#include "tjoin/certificate/certificate.hpp"
#include "tjoin/graph/layout.hpp"

namespace kasteleyn::tjoin {

/// A T-join problem on any graph. A negative weight marks an edge that may not be used.
struct Problem {
  std::vector<std::uint8_t> is_terminal;
  std::vector<EdgeEnds> edges;
  std::vector<Int128> weights;

  [[nodiscard]] std::shared_ptr<const Layout> layout() const {
    return std::make_shared<const Layout>(is_terminal.size(), edges);
  }

  /// Reads the problem and the join when it is checked.
  [[nodiscard]] Claim claim(const std::vector<std::uint8_t>& join) const {
    return {{is_terminal.begin(), is_terminal.end()},
            static_cast<EdgeId>(edges.size()),
            [this, &join](EdgeId id, std::span<Claim::Edge> read) {
              for (Claim::Edge& edge : read) {
                const Int128 weight = weights[id] < 0 ? Int128{1} << 120 : weights[id];
                edge = {edges[id][0], edges[id][1], weight, join[id] != 0};
                ++id;
              }
            }};
  }
};

inline Int128 random_weight(support::Weights weights, support::Random& random) {
  const Int128 coupling = support::random_coupling(weights, random);
  return coupling < 0 ? -coupling : coupling;
}

/// Each edge joins vertices at most `reach` apart in cyclic order, so loops and parallel edges occur.
/// The terminals are the odd vertices of a random set of edges, so there is a T-join.
inline Problem random_problem(std::uint32_t vertices, std::uint32_t edges, std::uint32_t reach,
                              support::Weights weights, support::Random& random) {
  Problem problem;
  problem.is_terminal.resize(vertices);
  for (std::uint32_t id = 0; id < edges; ++id) {
    const VertexId a = support::random_between(0, vertices - 1, random);
    const VertexId b = (a + support::random_between(0, reach, random)) % vertices;
    problem.edges.push_back({a, b});
    problem.weights.push_back(random_weight(weights, random));
    const auto chosen = static_cast<std::uint8_t>(random() % 2);
    problem.is_terminal[a] ^= chosen;
    problem.is_terminal[b] ^= chosen;
  }
  return problem;
}

/// The weight of the lightest T-join, by dynamic programming over the sets of odd vertices.
inline std::optional<Int128> enumerate_joins(const Problem& problem) {
  constexpr Int128 none = Int128{1} << 125;
  std::vector<Int128> best(std::size_t{1} << problem.is_terminal.size(), none);
  best[0] = 0;
  for (EdgeId id = 0; id < problem.edges.size(); ++id) {
    if (problem.weights[id] < 0) continue;
    const unsigned ends = (1U << problem.edges[id][0]) ^ (1U << problem.edges[id][1]);
    for (unsigned odd = 0; odd < best.size(); ++odd)
      best[odd] = std::min(best[odd], best[odd ^ ends] + problem.weights[id]);
  }
  unsigned terminals = 0;
  for (unsigned vertex = 0; vertex < problem.is_terminal.size(); ++vertex)
    terminals |= problem.is_terminal[vertex] << vertex;
  return best[terminals] == none ? std::nullopt : std::optional(best[terminals]);
}

}  // namespace kasteleyn::tjoin
