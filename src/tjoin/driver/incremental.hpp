#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>

#include "kasteleyn/number.hpp"
#include "tjoin/certificate/certificate.hpp"
#include "tjoin/graph/layout.hpp"

namespace kasteleyn::tjoin {

/// A T-join problem that changes a little at a time. Each solve continues from the regions of the one before.
class Incremental {
 public:
  /// The weight of an edge that no join may use.
  static constexpr Int128 removed = -1;

  /// The largest capacity.
  static constexpr Int128 wide_capacity = Int128{1} << 122;
  /// The least capacity above a sum of weights. A smaller one has narrower integers, and is quicker.
  static Int128 capacity_for(Int128 total);

  /// `is_terminal` holds 0 or 1 for each vertex. The sum of the weights must always stay below `capacity`,
  /// which comes from capacity_for.
  static std::unique_ptr<Incremental> create(std::shared_ptr<const Layout> layout,
                                             const std::function<Int128(EdgeId)>& weight,
                                             std::span<const std::uint8_t> is_terminal, Int128 capacity);

  Incremental() = default;
  Incremental(const Incremental&) = delete;
  Incremental& operator=(const Incremental&) = delete;
  virtual ~Incremental() = default;

  /// `in_join` is a hint that saves time when right: whether the edge was in the last join.
  virtual void set_weight(EdgeId edge, Int128 weight, bool in_join) = 0;
  virtual void toggle_terminal(VertexId vertex) = 0;

  /// Whether a T-join weighs less than `cutoff`. If so, `join` becomes a lightest one: a byte for each edge.
  virtual bool solve(Int128 cutoff, std::vector<std::uint8_t>& join) = 0;
  /// Of the join, after a solve that found one.
  [[nodiscard]] virtual Int128 weight() const = 0;
  /// On the graph's vertices, after a solve that found a join and before any further change.
  [[nodiscard]] virtual Certificate certificate() const = 0;

  /// Checkpoints nest. undo() returns to the newest and drops it.
  virtual void checkpoint() = 0;
  virtual void undo() = 0;

  /// Of all solves so far, in about the time that it takes to scan a node. It is the same in every run.
  [[nodiscard]] virtual std::uint64_t work() const = 0;

  /// In a debug build, throws std::logic_error if an invariant is broken. Otherwise does nothing.
  virtual void check_invariants() const = 0;
};

}  // namespace kasteleyn::tjoin
