#pragma once

#include <optional>
#include <span>
#include <vector>

#include "base/control.hpp"
#include "kasteleyn/solve.hpp"
#include "model/instance.hpp"
#include "solve/fixed_boundary/twist_search.hpp"
#include "solve/state/state.hpp"

namespace kasteleyn::solving {

/// Who is told how a search goes, and may stop it.
struct Observer {
  const base::Control& control;
  const std::function<void(const Progress&)>& on_progress;
  /// Is given the number of steps since it was last asked. Unlike a clock, they are the same in every run.
  std::function<bool(std::uint64_t)> gives_up{};
};

/// The ground state under each wanted twist of a torus, given the outcome of its extended solve. A search
/// that is stopped still gives a state of the twist, and a valid bound.
std::vector<State> solve_twists(const model::Instance& instance, const State& extended,
                                std::span<const model::Twist> wanted, const Observer& observer,
                                const Strategy& strategy = {});

/// The same from a solved relaxation of the instance, whose fixed bonds hold and may leave a twist no state.
std::vector<std::optional<State>> solve_twists(const model::Instance& instance, const Torus& torus,
                                               Relaxation& relaxation, std::span<const model::Twist> wanted,
                                               const Observer& observer, const Strategy& strategy = {});

}  // namespace kasteleyn::solving
