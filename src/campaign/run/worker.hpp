#pragma once

#include <atomic>
#include <memory>
#include <optional>
#include <vector>

#include "campaign/controls/controls.hpp"
#include "campaign/ledger/ledger.hpp"
#include "campaign/run/workforce.hpp"
#include "model/sampler.hpp"
#include "solve/domain_wall.hpp"
#include "solve/ground_state.hpp"

namespace kasteleyn::campaign {

Family family_at(const Campaign& campaign, std::size_t size);
SizeInfo describe_size(const Family& family);

/// Draws, solves and sums samples, on one thread.
class Worker {
 public:
  /// `campaign` and `abandoned` must outlive the worker.
  Worker(const Campaign& campaign, std::optional<double> sample_time_limit,
         const std::atomic<bool>& abandoned);

  Outcome perform(const Task& task);

 private:
  struct Source {
    model::Sampler sampler;
    std::unique_ptr<Controls> controls;
  };

  Source& source_of(const Task& task);
  Sample solve(const model::Instance& instance);

  const Campaign* campaign_;
  const std::atomic<bool>* abandoned_;
  SolveOptions options_;
  std::vector<std::optional<Source>> sources_;  ///< For each size, from its first task on.
  solving::GroundStateSolver ground_states_;
  solving::DomainWallSolver walls_;
  solving::State state_;
  solving::Wall wall_;
};

}  // namespace kasteleyn::campaign
