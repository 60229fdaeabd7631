#pragma once

#include <memory>

#include "base/control.hpp"
#include "model/couplings.hpp"
#include "model/graph.hpp"
#include "solve/state/state.hpp"
#include "tjoin/certificate/certificate.hpp"

namespace kasteleyn::solving {

/// The ground state of a planar graph, or the extended ground state of a torus, from a minimum T-join of the
/// dual graph. Keeps its memory from solve to solve, and the dual graph while `graph` is the same object.
class ExtendedSolver {
 public:
  ExtendedSolver();
  ExtendedSolver(ExtendedSolver&&) noexcept;
  ExtendedSolver& operator=(ExtendedSolver&&) noexcept;
  ~ExtendedSolver();

  /// When stopped early, `state` still holds a state and a valid bound.
  /// With `certify`, throws std::logic_error if the checker rejects the proof. A stop during the check
  /// leaves the state optimal, but not certified.
  void solve(const std::shared_ptr<const model::Graph>& graph, const model::Couplings& couplings,
             State& state, const base::Control& control = {}, bool certify = false);

  /// The broken bonds of the last optimal state.
  [[nodiscard]] const model::BondSet& broken() const;

  /// Whether the last solve finished, and was not stopped.
  [[nodiscard]] bool has_finished() const;

  /// The dual solution of the last solve, with a point for each face. Its depths are in doubled couplings, so
  /// its tree is twice as long as the broken bonds weigh. Throws std::logic_error if that solve did not
  /// finish.
  [[nodiscard]] tjoin::Certificate dual_solution(unsigned threads = 1) const;

 private:
  struct Workspace;
  std::unique_ptr<Workspace> workspace_;
};

}  // namespace kasteleyn::solving
