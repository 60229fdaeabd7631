#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "model/couplings.hpp"
#include "model/graph.hpp"
#include "tjoin/certificate/certificate.hpp"

namespace kasteleyn::solving {

/// A state, by its broken bonds. Its cost is the sum of |J| over them, so that H = 2 cost - sum |J|.
struct Solution {
  model::BondSet broken;
  Int128 cost = 0;
  model::Twist twist = 0;
};

/// The extended ground state under changes to single bonds, each solve continuing from the one before.
/// Of the graph, only its faces and its `cycles` are read.
class Relaxation {
 public:
  Relaxation(const model::Graph& graph, const model::Couplings& couplings);
  Relaxation(Relaxation&&) noexcept;
  Relaxation& operator=(Relaxation&&) noexcept;
  ~Relaxation();

  /// Admits only states in which the bond is broken, or only those in which it is satisfied.
  void fix(model::BondId bond, bool broken);
  void release(model::BondId bond);
  /// The bond must not be fixed.
  void set_coupling(model::BondId bond, Int128 coupling);
  /// Asks for the other parity of broken bonds round a face.
  void toggle_frustration(model::FaceId face);

  /// True with the optimum if it costs less than `cutoff`. False if no such state exists; then only undo() or
  /// more changes and another solve() may follow.
  bool solve(std::optional<Int128> cutoff = {});

  /// Checkpoints nest. undo() returns to the newest and drops it, in time proportional to the work since.
  void checkpoint();
  void undo();

  /// See tjoin::Incremental::work.
  [[nodiscard]] std::uint64_t work() const;
  [[nodiscard]] bool is_fixed(model::BondId bond) const;
  [[nodiscard]] Int128 coupling(model::BondId bond) const;

  // These describe the last successful solve.
  [[nodiscard]] const Solution& solution() const;
  [[nodiscard]] Int128 cost() const { return solution().cost; }
  [[nodiscard]] const model::BondSet& broken() const { return solution().broken; }
  [[nodiscard]] model::Twist twist() const { return solution().twist; }
  /// With a point for each face, on the dual graph less the fixed bonds. Only before any further change.
  [[nodiscard]] tjoin::Certificate dual_solution() const;
  /// Twice the reduced cost of each free bond, which is 0 if it is broken. Any admitted state costs at least
  /// cost() plus half the sum of these over its free broken bonds. Only before any further change.
  [[nodiscard]] std::vector<Int128> doubled_slacks() const;

 private:
  class Problem;
  std::unique_ptr<Problem> problem_;
};

/// Takes back the changes to a relaxation at the end of its scope.
class Trial {
 public:
  explicit Trial(Relaxation& relaxation) : relaxation_(relaxation) { relaxation_.checkpoint(); }
  Trial(const Trial&) = delete;
  Trial& operator=(const Trial&) = delete;
  ~Trial() { relaxation_.undo(); }

 private:
  Relaxation& relaxation_;
};

}  // namespace kasteleyn::solving
