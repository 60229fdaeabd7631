#pragma once

#include <algorithm>
#include <atomic>
#include <bit>
#include <cstdint>
#include <span>
#include <stdexcept>
#include <vector>

#include "base/control.hpp"
#include "base/parallel.hpp"
#include "tjoin/flood.hpp"
#include "tjoin/greedy.hpp"
#include "tjoin/pairing.hpp"
#include "tjoin/path_finder.hpp"
#include "tjoin/rounds.hpp"

#ifndef TILE_ROWS
#define TILE_ROWS 32
#define TILE_NODES 32768
#define TILE_CAP 4
#endif

namespace kasteleyn::tjoin {

/// Solves a T-join problem from scratch, and keeps its memory for the next.
///
/// The order of the nodes is cut into tiles, each with a fence at its start that no edge jumps over. Searches
/// stay between fences, so tiles can be solved at the same time; then they merge in pairs, until no fence is
/// left. The tiles depend on the graph alone, so the join does not depend on the number of threads.
template <class Graph>
class Engine {
 public:
  using Length = typename Graph::Length;

  /// `is_terminal` holds 0 or 1 for each node. Out of range means that Length is too narrow or, if the sum of
  /// all lengths is below its limit, that there is no T-join.
  RoundsEnd solve(const Graph& graph, std::span<const std::uint8_t> is_terminal,
                  const base::Control& control) {
    cut_into_tiles(graph, is_terminal, control.threads);
    workers_.resize(
        std::max<std::size_t>(workers_.size(), std::min<std::size_t>(control.threads, tiles_.size())));
    // A fence's nodes are read from both sides, so they are written first.
    for (const Tile& tile : tiles_) place_terminals(is_terminal, tile.fence, tile.first_terminal);

    std::atomic<RoundsEnd> end = RoundsEnd::done;
    for (std::size_t span = 1; span <= tiles_.size() && end == RoundsEnd::done; span *= 2) {
      base::parallel_for(tiles_.size() / span, control.threads, [&](std::size_t index, unsigned worker) {
        if (end != RoundsEnd::done) return;
        if (span == 1) start_tile(graph, is_terminal, index);
        const auto should_stop = [&] { return end != RoundsEnd::done || (worker == 0 && control.stopped()); };
        const bool stopped = tiles_.size() > 1 && should_stop();
        const RoundsEnd result = stopped
                                     ? RoundsEnd::stopped
                                     : solve_tiles(graph, index * span, span, workers_[worker], should_stop);
        RoundsEnd expected = RoundsEnd::done;
        end.compare_exchange_strong(expected, result);
        if (worker == 0 && tiles_.size() > 1 && control.on_fraction_done) {
          control.on_fraction_done(fraction_done(span, index));
        }
      });
    }
    return end;
  }

  /// A lower bound on twice the join's weight at any time, and equal to it when solve() is done.
  [[nodiscard]] Length128 dual_total() const {
    Length128 total = 0;
    for (const Tile& tile : tiles_) total += tile.dual_total;
    return total;
  }

  /// Toggles the join's edges in an array of zeros, once solve() is done.
  void write_join(const Graph& graph, std::span<std::uint8_t> join, unsigned threads) {
    if (threads == 1 || tiles_.size() == 1) {
      write_join(graph, 1, [join](EdgeId edge) { join[edge] ^= 1; });
    } else {
      write_join(graph, threads, [join](EdgeId edge) {
        std::atomic_ref(join[edge]).fetch_xor(1, std::memory_order_relaxed);
      });
    }
  }

  [[nodiscard]] const Flood<Length>& flood() const { return flood_; }

 private:
  using Unwinder = Pairing<Flood<Length>>;

  struct alignas(64) Tile {
    NodeRange fence;
    NodeRange interior;
    RegionId first_terminal = 0;
    RegionId first_interior_terminal = 0;
    RegionId end_terminal = 0;
    std::vector<Root> roots;  ///< Once tiles have merged, the first holds them all.
    Length128 dual_total = 0;
  };

  struct alignas(64) Worker {
    Rounds<Graph, Flood<Length>> rounds;
    Unwinder pairing;
    PathFinder<Graph> paths;
  };

  static std::uint32_t count(std::span<const std::uint8_t> is_terminal, NodeRange range) {
    std::uint32_t sum = 0;
    for (NodeId node = range.begin; node < range.end; ++node) sum += is_terminal[node];
    return sum;
  }

  void cut_into_tiles(const Graph& graph, std::span<const std::uint8_t> is_terminal, unsigned threads) {
    const std::uint64_t nodes = graph.node_count();
    const std::uint64_t smallest =
        std::max<std::uint64_t>(std::uint64_t{TILE_ROWS} * graph.bandwidth(), TILE_NODES);
    tiles_.resize(std::bit_floor(std::max<std::uint64_t>(nodes / smallest, 1)));
    const NodeId fence_width = tiles_.size() > 1 ? graph.bandwidth() : 0;
    base::parallel_for(tiles_.size(), threads, [&](std::size_t index, unsigned /*worker*/) {
      Tile& tile = tiles_[index];
      const auto begin = static_cast<NodeId>(nodes * index / tiles_.size());
      tile.fence = {begin, begin + fence_width};
      tile.interior = {tile.fence.end, static_cast<NodeId>(nodes * (index + 1) / tiles_.size())};
      tile.first_interior_terminal = count(is_terminal, tile.fence);
      tile.end_terminal = tile.first_interior_terminal + count(is_terminal, tile.interior);
      tile.roots.clear();
      tile.dual_total = 0;
    });
    RegionId next = 1;
    for (Tile& tile : tiles_) {
      tile.first_terminal = next;
      tile.first_interior_terminal += next;
      next = tile.end_terminal += next;
    }
    flood_.reset(graph.node_count(), next - 1);
  }

  void place_terminals(std::span<const std::uint8_t> is_terminal, NodeRange range, RegionId next) {
    constexpr NodeId batch = 256;
    std::array<NodeId, batch> found;
    for (NodeId begin = range.begin; begin < range.end; begin += batch) {
      const NodeId end = std::min(begin + batch, range.end);
      std::uint32_t size = 0;
      for (NodeId node = begin; node < end; ++node) {
        flood_.nodes.edit(node) = {};
        found[size] = node;
        size += is_terminal[node];
      }
      for (const NodeId node : std::span(found).first(size)) flood_.add_terminal(next++, node);
    }
  }

  void add_roots(std::vector<Root>& roots, RegionId first, RegionId end) const {
    std::size_t size = roots.size();
    roots.resize(size + (end - first));
    for (RegionId terminal = first; terminal < end; ++terminal) {
      roots[size].terminal = terminal;
      size += flood_.trend(terminal) == Trend::unmatched;
    }
    roots.resize(size);
  }

  void start_tile(const Graph& graph, std::span<const std::uint8_t> is_terminal, std::size_t index) {
    Tile& tile = tiles_[index];
    place_terminals(is_terminal, tile.interior, tile.first_interior_terminal);
    tile.dual_total =
        match_greedily(graph, flood_, tile.first_interior_terminal, tile.end_terminal, tile.interior);
    add_roots(tile.roots, tile.first_interior_terminal, tile.end_terminal);
  }

  /// Solves `span` successive tiles as one, after each half has been solved.
  RoundsEnd solve_tiles(const Graph& graph, std::size_t first, std::size_t span, Worker& worker,
                        std::function<bool()> should_stop) {
    Tile& tile = tiles_[first];
    typename Rounds<Graph, Flood<Length>>::Limits limits;
    limits.nodes = {tile.interior.begin, tiles_[first + span - 1].interior.end};
    limits.should_stop = std::move(should_stop);
    if (span > 1) {
      Tile& second = tiles_[first + (span / 2)];
      add_roots(tile.roots, second.first_terminal, second.first_interior_terminal);
      tile.roots.insert(tile.roots.end(), second.roots.begin(), second.roots.end());
    }
    if (span == tiles_.size()) {
      limits.nodes.begin = 0;
      add_roots(tile.roots, tile.first_terminal, tile.first_interior_terminal);
    } else {
      const std::uint64_t rows = (limits.nodes.end - limits.nodes.begin) / graph.bandwidth();
      limits.largest_cap =
          static_cast<std::uint32_t>(std::min<std::uint64_t>(rows * rows / TILE_CAP, max_node_count));
    }
    const RoundsEnd end = worker.rounds.run(graph, flood_, tile.roots, tile.dual_total, limits);
    if (tiles_.size() > 1) tile.roots.shrink_to_fit();
    return end;
  }

  /// The first level takes about two thirds of the time.
  [[nodiscard]] double fraction_done(std::size_t span, std::size_t index) const {
    const double within = static_cast<double>((index + 1) * span) / static_cast<double>(tiles_.size());
    if (span == 1) return within * 2 / 3;
    return (2 + ((std::countr_zero(span) - 1 + within) / std::countr_zero(tiles_.size()))) / 3;
  }

  template <class Toggle>
  void write_join(const Graph& graph, unsigned threads, Toggle toggle) {
    base::parallel_for(tiles_.size(), threads, [&](std::size_t index, unsigned worker_index) {
      Worker& worker = workers_[worker_index];
      const auto trace = [&](const TerminalPair<Length>& pair) {
        if (!worker.paths.trace(graph, pair, toggle))
          throw std::logic_error("a matched pair has no tight path");
      };
      worker.pairing.for_each_pair(flood_, tiles_[index].first_terminal, tiles_[index].end_terminal, trace);
    });
  }

  Flood<Length> flood_;
  std::vector<Tile> tiles_;
  std::vector<Worker> workers_;
};

}  // namespace kasteleyn::tjoin
