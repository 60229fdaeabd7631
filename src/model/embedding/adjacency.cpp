#include "model/embedding/adjacency.hpp"

#include "base/memory.hpp"

namespace kasteleyn::model {

Adjacency::Adjacency(std::uint32_t node_count, std::span<const Edge> edges)
    : starts_(base::large_vector<std::uint32_t>(std::size_t{node_count} + 2)) {
  entries_.reset(2 * edges.size());
  // Counted two places late, so that filling moves each start to where it belongs.
  for (const auto [a, b] : edges) {
    ++starts_[a + 2];
    ++starts_[b + 2];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  constexpr std::size_t lookahead = 16;
  for (std::uint32_t edge = 0; edge < edges.size(); ++edge) {
    if (edge + lookahead < edges.size()) {
      __builtin_prefetch(&entries_[starts_[edges[edge + lookahead].a + 1]]);
      __builtin_prefetch(&entries_[starts_[edges[edge + lookahead].b + 1]]);
    }
    const auto [a, b] = edges[edge];
    entries_[starts_[a + 1]++] = {b, edge};
    entries_[starts_[b + 1]++] = {a, edge};
  }
}

}  // namespace kasteleyn::model
