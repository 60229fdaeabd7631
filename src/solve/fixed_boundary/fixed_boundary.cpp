#include "solve/fixed_boundary/fixed_boundary.hpp"

#include <algorithm>
#include <chrono>
#include <stdexcept>

#include "base/memory.hpp"

namespace kasteleyn::solving {
namespace {

constexpr std::chrono::milliseconds progress_interval{500};

State best_state(const model::Instance& instance, const Incumbents& incumbents, model::Twist twist) {
  const Solution& best = incumbents.best(twist);
  State state;
  assign_spins(*instance.graph, instance.couplings, best.broken, state);
  if (state.energy != (2 * best.cost) - incumbents.total_strength()) {
    throw std::logic_error("the spins miss the cost that the search found");
  }
  state.lower_bound = state.energy - (2 * (best.cost - incumbents.lower_bound(twist)));
  if (state.twist != twist) throw std::logic_error("a search left its boundary condition");
  return state;
}

/// The same spins under another twist. The bounds hold for every twist.
State retwisted(const model::Instance& instance, State state, model::Twist twist) {
  if (state.twist == twist) return state;
  state.twist = twist;
  state.energy = model::energy_of(*instance.graph, instance.couplings, state.sites, twist);
  return state;
}

}  // namespace

std::vector<std::optional<State>> solve_twists(const model::Instance& instance, const Torus& torus,
                                               Relaxation& relaxation, std::span<const model::Twist> wanted,
                                               const Observer& observer, const Strategy& strategy) {
  SearchContext context(torus, relaxation);
  context.threads = observer.control.threads;
  auto next_report = std::chrono::steady_clock::now() + progress_interval;
  const StopCheck should_stop = [&](model::Twist twist, std::uint64_t steps) {
    if (observer.on_progress && std::chrono::steady_clock::now() >= next_report) {
      const State state = best_state(instance, context.incumbents, twist);
      observer.on_progress({.fraction = {},
                            .best_energy = instance.to_energy(state.energy, state.sites, twist),
                            .lower_bound = instance.to_lower_bound(state.lower_bound)});
      next_report = std::chrono::steady_clock::now() + progress_interval;
    }
    return observer.control.stopped() || (observer.gives_up && observer.gives_up(steps));
  };
  search_twists(context, wanted, should_stop, strategy);

  std::vector<std::optional<State>> states;
  for (const model::Twist twist : wanted) {
    states.emplace_back();
    if (context.incumbents.has(twist)) states.back() = best_state(instance, context.incumbents, twist);
  }
  return states;
}

std::vector<State> solve_twists(const model::Instance& instance, const State& extended,
                                std::span<const model::Twist> wanted, const Observer& observer,
                                const Strategy& strategy) {
  std::vector<State> states;
  for (const model::Twist twist : wanted) states.push_back(retwisted(instance, extended, twist));
  if (std::ranges::all_of(states, &State::is_optimal) || observer.control.stopped()) return states;

  base::require_memory(search_bytes_per_bond * instance.graph->bond_count(),
                       "the search for a fixed boundary condition");
  const Torus torus = Torus(*instance.graph);
  Relaxation relaxation = Relaxation(*instance.graph, instance.couplings);
  relaxation.solve();
  auto searched = solve_twists(instance, torus, relaxation, wanted, observer, strategy);
  for (std::size_t k = 0; k < states.size(); ++k) {
    if (states[k].is_optimal()) continue;
    states[k] = std::move(searched[k].value());
    states[k].certified_bound = extended.certified_bound;
  }
  return states;
}

}  // namespace kasteleyn::solving
