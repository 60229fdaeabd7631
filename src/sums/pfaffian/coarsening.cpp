#include "sums/pfaffian/coarsening.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "sums/coupling_units.hpp"
#include "sums/exact_solves.hpp"

namespace kasteleyn::sums {
namespace {

constexpr unsigned finest_steps = 100;

/// Whether the ensemble's ground state is one of `first`, and no other one has a higher energy in `second`. A
/// solve decides it, with `first` scaled so that `second` only breaks its ties.
bool is_highest_among_ties(const model::Instance& first, const model::Instance& second,
                           const Ensemble& ensemble, const base::Control& control) {
  const solving::State& state = *ensemble.ground;
  const model::Graph& graph = *first.graph;
  const Int128 scale = (2 * CouplingUnits(second).total) + 1;
  const double total = static_cast<double>(scale) * (static_cast<double>(CouplingUnits(first).total) + 1);
  if (total >= static_cast<double>(model::max_total_coupling) / 2) return false;
  model::CouplingSums sums(graph.bond_count());
  for (model::BondId id = 0; id < graph.bond_count(); ++id) {
    sums.add(id,
             (scale * model::coupling_at(first.couplings, id)) - model::coupling_at(second.couplings, id));
  }
  model::Instance both = first;
  both.couplings = std::move(sums).release();
  solving::ExtendedSolver solver;
  return solve_exactly(both, state.twist, solver, control, ensemble.ties).energy ==
         model::energy_of(graph, both.couplings, state.sites, state.twist);
}

}  // namespace

std::optional<Surrogate> coarsen(const model::Instance& instance, const Ensemble& ensemble,
                                 const base::Control& control) {
  const model::Graph& graph = *instance.graph;
  const solving::State& ground = *ensemble.ground;
  const auto largest = static_cast<double>(CouplingUnits(instance).largest);
  double least_miss = 0.1;
  for (unsigned steps = 1; steps <= finest_steps; ++steps) {
    model::CouplingSums sums(graph.bond_count());
    double miss = 0;
    for (model::BondId id = 0; id < graph.bond_count(); ++id) {
      const double scaled =
          steps * (static_cast<double>(model::coupling_at(instance.couplings, id)) / largest);
      sums.add(id, std::lround(scaled));
      miss = std::max(miss, std::abs(scaled - std::round(scaled)) / steps);
    }
    // Only a rounding that is much closer than those before it is worth the solves.
    if (miss >= least_miss / 2) continue;
    least_miss = miss;
    Surrogate coarse{instance, ground, 0};
    coarse.instance.couplings = std::move(sums).release();
    // Then every ground state of either has the least energy in the other.
    if (!is_highest_among_ties(coarse.instance, instance, ensemble, control) ||
        !is_highest_among_ties(instance, coarse.instance, ensemble, control)) {
      continue;
    }
    coarse.ground.lower_bound = coarse.ground.energy =
        model::energy_of(graph, coarse.instance.couplings, ground.sites, ground.twist);
    coarse.energy_shift = ground.energy - coarse.ground.energy;
    return coarse;
  }
  return std::nullopt;
}

}  // namespace kasteleyn::sums
