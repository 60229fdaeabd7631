#pragma once

#include "kasteleyn/solve.hpp"
#include "model/instance.hpp"
#include "solve/extended.hpp"
#include "solve/state.hpp"

namespace kasteleyn::solving {

/// Answers an instance's question by the chosen method, in integers. Campaigns call this once per sample.
class GroundStateSolver {
 public:
  void solve(const model::Instance& instance, const SolveOptions& options, State& state);

 private:
  ExtendedSolver extended_;
};

}  // namespace kasteleyn::solving
