#include "solve/general/network_solver.hpp"

#include <limits>
#include <stdexcept>

#include "kasteleyn/error.hpp"
#include "solve/general/held_spins.hpp"
#include "transfer/elimination.hpp"
#include "transfer/reach.hpp"
#include "transfer/reduce/blocks.hpp"
#include "transfer/reduce/folding.hpp"

namespace kasteleyn::solving {
namespace {

using transfer::Network;

/// For a solve that is stopped: a state from a few rounds of single flips, and the bound of no broken bond.
Outcome quench(const Network& network) {
  constexpr int rounds = 8;
  const model::Adjacency graph(network.site_count, network.edges);
  Outcome outcome{.spins = transfer::Spins(network.site_count, 1), .lower_bound = -network.strength()};
  for (int round = 0; round < rounds; ++round) {
    for (model::SiteId site = 0; site < network.site_count; ++site) {
      if (site == network.anchor) continue;
      Int128 field = 0;
      for (const auto& [other, bond] : graph.at(site))
        field += network.couplings[bond] * outcome.spins[other];
      outcome.spins[site] = field < 0 ? -1 : 1;
    }
  }
  outcome.energy = network.energy(outcome.spins);
  return outcome;
}

Outcome eliminate_in_order(const Network& network, const transfer::Order& order,
                           const base::Control& control) {
  Outcome outcome;
  try {
    outcome.spins = transfer::Elimination{network, order, {.control = control}}.ground_state();
    outcome.lower_bound = outcome.energy = network.energy(outcome.spins);
  } catch (const transfer::Stopped&) {
    outcome = quench(network);
  }
  outcome.means.transfer = true;
  return outcome;
}

Outcome follow(const Network& block, const Route& route, const base::Control& control,
               const BoundsReport& report) {
  if (!route.embedding) return eliminate_in_order(block, *route.order, control);
  const double allowed_time = route.order ? route.time / 2 : std::numeric_limits<double>::infinity();
  Outcome searched = branch_on_held_spins(block, *route.embedding, allowed_time, control, report);
  if (searched.is_optimal() || !route.order || control.stopped()) return searched;
  Outcome eliminated = eliminate_in_order(block, *route.order, control);
  return eliminated.is_optimal() ? std::move(eliminated) : std::move(searched);
}

/// All routes are chosen first, so that a refusal wastes no work.
Outcome solve_blocks(const Network& network, std::string_view obstacle, OrderCache& orders,
                     const base::Control& control, const BoundsReport& report) {
  const std::vector<transfer::Part> blocks = transfer::split_into_blocks(network);
  std::vector<Route> routes;
  double total_time = 0;
  // A block that is not solved yet counts with all spins up.
  Outcome whole{.spins = transfer::Spins(network.site_count, 1), .lower_bound = -network.strength()};
  whole.energy = network.energy(whole.spins);
  try {
    for (const transfer::Part& block : blocks)
      total_time += routes.emplace_back(choose_route(block.network, obstacle, orders, control)).time;
  } catch (const transfer::Stopped&) {
    return quench(network);
  }
  double done_time = 0;
  for (std::size_t k = 0; k < blocks.size(); ++k) {
    const Network& block = blocks[k].network;
    whole.energy -= block.energy(transfer::Spins(block.site_count, 1));
    whole.lower_bound += block.strength();
    base::Control share = control;
    if (control.on_fraction_done) {
      share.on_fraction_done = [&](double fraction) {
        control.on_fraction_done((done_time + (fraction * routes[k].time)) / total_time);
      };
    }
    const BoundsReport add_others = [&](Int128 energy, Int128 bound) {
      if (report) report(whole.energy + energy, whole.lower_bound + bound);
    };
    const Outcome outcome =
        k > 0 && control.stopped() ? quench(block) : follow(block, routes[k], share, add_others);
    transfer::attach(blocks[k], outcome.spins, whole.spins);
    whole.energy += outcome.energy;
    whole.lower_bound += outcome.lower_bound;
    whole.means |= outcome.means;
    done_time += routes[k].time;
  }
  return whole;
}

}  // namespace

Outcome NetworkSolver::solve(Network network, std::string_view obstacle, const base::Control& control,
                             const BoundsReport& report) {
  const Int128 loops = transfer::simplify(network);
  // Folding doubles the couplings.
  const bool folds = 2 * network.strength() < model::max_total_coupling;
  std::optional<transfer::Folding> folding = folds ? std::optional(transfer::Folding(network)) : std::nullopt;
  const auto unfolded = [&](Int128 energy) {
    return loops + (folding ? folding->unfold_energy(energy) : energy);
  };
  const BoundsReport report_unfolded = [&](Int128 energy, Int128 bound) {
    if (report) report(unfolded(energy), unfolded(bound));
  };
  Outcome outcome;
  try {
    outcome = solve_blocks(folding ? folding->core() : network, obstacle, orders_, control, report_unfolded);
  } catch (const UnsolvableError& refusal) {
    // Folding can turn one long bond into several that run side by side, and so look short.
    constexpr std::size_t most_bonds_to_try_again = 250'000;
    if (!folding || folding->core().site_count == network.site_count ||
        network.edges.size() > most_bonds_to_try_again)
      throw;
    folding.reset();
    try {
      outcome = solve_blocks(network, obstacle, orders_, control, report_unfolded);
    } catch (const UnsolvableError&) {
      throw refusal;  // It names the narrower order.
    }
  }
  if (folding) outcome.spins = folding->unfold(outcome.spins);
  outcome.energy = unfolded(outcome.energy);
  outcome.lower_bound = unfolded(outcome.lower_bound);
  if (outcome.energy != loops + network.energy(outcome.spins)) {
    throw std::logic_error("the blocks' energies do not add up to that of the whole state");
  }
  outcome.means.reduction = true;
  return outcome;
}

Outcome NetworkSolver::eliminate(Network network, const base::Control& control) {
  const Int128 loops = transfer::simplify(network);
  const std::shared_ptr<const transfer::Order> order = orders_.order_of(network);
  if (!transfer::can_eliminate(network, *order)) transfer::refuse_ground_state(network, *order, {});
  Outcome outcome = eliminate_in_order(network, *order, control);
  outcome.energy += loops;
  outcome.lower_bound += loops;
  return outcome;
}

}  // namespace kasteleyn::solving
