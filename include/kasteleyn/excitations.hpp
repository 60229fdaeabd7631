#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "kasteleyn/solve.hpp"

namespace kasteleyn {

/// A bond is broken when its term raises the energy. A zero coupling is broken when its spins differ, or, if
/// the boundary condition changes its sign, when they agree.
enum class BondState : std::uint8_t { satisfied, broken };

/// The lowest state in which one bond has the other BondState than in the ground state.
struct Excitation {
  Number energy;                       ///< state.energy less the ground state's.
  Status status = Status::optimal;     ///< Optimal when both states are.
  Result state;                        ///< Its spins agree with the ground state's, except for `flipped`.
  std::vector<std::uint32_t> flipped;  ///< In ascending order.
};

/// Solves a model again after changes to a few bonds, continuing from the solution before.
///
/// The model's boundary holds throughout. Under Boundary::extended a change or an excitation may move the
/// state to another of the four boundary conditions. Under a fixed one it stays there, and each solve is a
/// search with a proof, as in kasteleyn::solve. A bond is named by its spins, in either order; InputError is
/// thrown if no bond joins them, or more than one. A call that throws changes nothing, except that
/// after std::bad_alloc the solver must be discarded.
class IncrementalSolver {
 public:
  explicit IncrementalSolver(const Model& model);
  IncrementalSolver(IncrementalSolver&&) noexcept;
  IncrementalSolver& operator=(IncrementalSolver&&) noexcept;
  ~IncrementalSolver();

  /// In the model's convention, and before the boundary condition changes any sign.
  [[nodiscard]] Number coupling(SpinPair bond) const;
  /// The value is taken exactly. Throws InputError for a fixed bond, for a model with binary variables, and
  /// if the couplings do not fit 128-bit integers on one scale.
  void set_coupling(SpinPair bond, const Number& value);
  /// Admits only the states in which the bond is as given.
  void fix(SpinPair bond, BondState state);
  void release(SpinPair bond);

  /// Checkpoints nest. undo() takes back the changes since the newest and drops it; it throws InputError if
  /// there is none.
  void checkpoint();
  void undo();

  /// The ground state after the changes so far. Throws InputError if no state has the bonds as they are
  /// fixed. Of the options, the time limit and the callbacks apply, to the search on a torus.
  Result solve(const SolveOptions& options = {});
  /// Relative to the state that solve() returns. Throws InputError if no admitted state flips the bond.
  Excitation cheapest_excitation(SpinPair bond, const SolveOptions& options = {});

 private:
  class Editor;
  std::unique_ptr<Editor> editor_;
};

}  // namespace kasteleyn
