#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "base/control.hpp"
#include "tjoin/matching/outcome.hpp"
#include "tjoin/regions/flood.hpp"

namespace kasteleyn::tjoin {

/// Solves T-join problems from scratch, and keeps its memory from one to the next. The join does not depend
/// on the number of threads. It exists for GridGraph and StoredGraph, each of 32, 64 and 128 bits.
template <class Graph>
class Engine {
 public:
  /// It uses the vector instructions that are allowed now. The join does not depend on them.
  static std::unique_ptr<Engine> create();

  Engine() = default;
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  virtual ~Engine() = default;

  /// `is_terminal` holds 0 or 1 for each node. Out of range means that the lengths' type is too narrow or, if
  /// their sum is below its limit, that there is no T-join.
  /// `guess` is empty, or holds a radius to start from for each node: below length_limit, and 0 but at
  /// terminals. A poor one is dropped after the first searches.
  virtual Outcome solve(const Graph& graph, std::span<const std::uint8_t> is_terminal,
                        std::span<const typename Graph::Length> guess, const base::Control& control) = 0;

  /// Toggles the join's edges in an array of zeros, after a solve that is done.
  virtual void write_join(const Graph& graph, std::span<std::uint8_t> join, unsigned threads) = 0;

  /// A lower bound on twice the join's weight, and equal to it after a solve that is done.
  [[nodiscard]] virtual Length128 dual_objective() const = 0;
  [[nodiscard]] virtual const Flood<typename Graph::Length>& flood() const = 0;
};

}  // namespace kasteleyn::tjoin
