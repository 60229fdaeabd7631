#pragma once

#include <array>
#include <atomic>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "tjoin/join/pairing.hpp"
#include "tjoin/join/path_finder.hpp"
#include "tjoin/join/short_paths.hpp"
#include "tjoin/regions/prefetch.hpp"

namespace kasteleyn::tjoin {

/// A byte for each edge.
struct JoinEdges {
  std::uint8_t* bytes;
  bool shared;  ///< With other threads.

  void toggle(EdgeId edge) const {
    if (shared) {
      std::atomic_ref(bytes[edge]).fetch_xor(1, std::memory_order_relaxed);
    } else {
      bytes[edge] ^= 1;
    }
  }
};

/// Turns the matching into the join: toggles a shortest path for each pair of terminals. The dual solution
/// gives each path's length, and nearly all have a few edges. So a batch of pairs passes through sieves for
/// one edge and for two, which need no branch, and only the rest needs a search.
template <class Graph, class Flood, class Kernels>
class JoinWriter {
 public:
  using Length = typename Graph::Length;
  using Pair = TerminalPair<Length>;

  /// For the outermost regions among `regions`.
  void write(const Graph& graph, const Flood& flood, TerminalRange regions, JoinEdges join) {
    lost_.clear();
    size_ = 0;
    const auto trace = [&] { trace_batch(graph, flood, join); };
    const auto make_room = [&](std::size_t needed) {
      if (size_ + needed > batch) Kernels::compiled(trace);
    };
    Prefetcher prefetcher(graph, flood, {regions.begin, flood.terminals().end}, rows_ahead);
    for (RegionId begin = regions.begin; begin < regions.end; begin += batch / 2) {
      prefetcher.move_to(begin);
      make_room(batch / 2);
      std::array<RegionId, batch / 2> blossoms;
      std::size_t blossom_count = 0;
      for (RegionId id = begin; id < std::min(begin + (batch / 2), regions.end); ++id) {
        const Region& region = flood.regions[id];
        const bool outermost = !flood.is_absorbed(id);
        matches_[size_] = {region.mate, 0};
        size_ += outermost & (region.mate.from < region.mate.to);
        blossoms[blossom_count] = id;
        blossom_count += outermost & flood.is_blossom(id);
      }
      for (const RegionId blossom : std::span(blossoms).first(blossom_count)) {
        unwinder_.unwind(flood, blossom, [&](CompressedEdge edge, Length depth) {
          make_room(1);
          matches_[size_++] = {edge, depth};
        });
      }
    }
    Kernels::compiled(trace);
  }

  /// The pairs of the last write that have no path of their length. Only a change to the graph causes that.
  [[nodiscard]] std::span<const Pair> lost_pairs() const { return lost_; }

 private:
  static constexpr RegionId batch = 256;
  static constexpr RegionId rows_ahead = 12;

  struct EdgeAtDepth {
    CompressedEdge edge;
    Length depth;
  };

  void trace_batch(const Graph& graph, const Flood& flood, JoinEdges join) {
    std::array<Pair, batch> pairs;
    const std::size_t count = std::exchange(size_, 0);
    for (std::size_t index = 0; index < count; ++index) {
      pairs[index] = pair_of(flood, matches_[index].edge, matches_[index].depth);
      graph.prefetch_edges(pairs[index].from);
    }
    const auto toggle = [join](EdgeId edge) { join.toggle(edge); };
    std::span<Pair> left = std::span(pairs).first(count);
    left = sieve(
        left, [&](const Pair& pair) { return paths_of_one_edge<Kernels>(graph, pair); },
        [&](const Pair& pair, unsigned paths) {
          toggle(edge_at(graph, pair.from, std::countr_zero(paths)));
        });
    left = sieve(
        left, [&](const Pair& pair) { return paths_of_two_edges<Kernels>(graph, pair); },
        [&](const Pair& pair, unsigned paths) { toggle_two_edges(graph, pair, paths, toggle); });
    for (const Pair& pair : left) {
      if (!trace_by_walks<Kernels>(graph, pair, toggle) && !paths_.trace(graph, pair, toggle))
        lost_.push_back(pair);
    }
  }

  /// Calls take(pair, paths) where find(pair) gives some paths, and returns the other pairs.
  /// In one loop, each pair would wait for the outcome of the one before.
  static std::span<Pair> sieve(std::span<Pair> pairs, auto find, auto take) {
    std::array<unsigned, batch> paths;
    for (std::size_t index = 0; index < pairs.size(); ++index) paths[index] = find(pairs[index]);
    std::array<std::uint32_t, batch> order;  // Those with paths from the front, and the others from the back.
    std::size_t found = 0;
    for (std::uint32_t index = 0; index < pairs.size(); ++index) {
      order[found] = order[pairs.size() - 1 - (index - found)] = index;
      found += paths[index] != 0;
    }
    for (const std::uint32_t index : std::span(order).first(found)) take(pairs[index], paths[index]);
    const std::span<Pair> left = pairs.first(pairs.size() - found);
    for (std::size_t index = 0; index < left.size(); ++index)
      left[index] = pairs[order[pairs.size() - 1 - index]];
    return left;
  }

  std::array<EdgeAtDepth, batch> matches_;
  std::size_t size_ = 0;
  Unwinder<Flood> unwinder_;
  PathFinder<Graph> paths_;
  std::vector<Pair> lost_;
};

}  // namespace kasteleyn::tjoin
