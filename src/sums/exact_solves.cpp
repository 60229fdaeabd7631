#include "sums/exact_solves.hpp"

#include <algorithm>
#include <array>
#include <cassert>

#include "base/memory.hpp"
#include "solve/branching/crossing_search.hpp"
#include "solve/fixed_boundary/fixed_boundary.hpp"
#include "solve/general/network_solver.hpp"

namespace kasteleyn::sums {
namespace {

/// Each tie becomes a bond that no ground state breaks, since flipping the ties' ends would cost less.
transfer::Network tied_network(const model::Instance& instance, model::Twist twist,
                               std::span<const Tie> ties) {
  transfer::Network network = transfer::network_of(instance, twist);
  const std::vector<Int128> local = transfer::local_strengths(network);
  Int128 strength = 0;
  for (const Tie& tie : ties) strength += local[tie.sites[0]] + local[tie.sites[1]];
  // An even multiple of the couplings keeps the steps between energies.
  strength = std::max<Int128>(2 * std::min(strength, network.strength()), 1);
  for (const Tie& tie : ties) network.add(tie.sites[0], tie.sites[1], tie.sign * strength);
  return network;
}

solving::State solve_tied(const model::Instance& instance, std::span<const Tie> ties,
                          const base::Control& control) {
  const transfer::Network network = tied_network(instance, 0, ties);
  base::require_memory(solving::search_bytes_per_bond * network.edges.size(),
                       "the search over the bonds in the way");
  solving::Outcome outcome =
      solving::search_crossings(*instance.graph, network, network.strength() + 1,
                                [&](Int128, Int128, std::uint64_t) { return control.stopped(); });
  if (!outcome.is_optimal()) throw Stopped();
  solving::State state;
  state.sites = std::move(outcome.spins);
  state.lower_bound = state.energy = model::energy_of(*instance.graph, instance.couplings, state.sites, 0);
  assert(keeps_ties(state, ties));
  return state;
}

}  // namespace

solving::State solve_exactly(const model::Instance& instance, std::optional<model::Twist> twist,
                             solving::ExtendedSolver& solver, const base::Control& control,
                             std::span<const Tie> ties) {
  assert(ties.empty() || twist == 0);
  const base::Control quiet = {control.threads, control.should_stop, {}};
  solving::State state;
  solver.solve(instance.graph, instance.couplings, state, quiet);
  const bool has_other_twist = twist && *twist != state.twist;
  if (state.is_optimal() && !ties.empty() && (has_other_twist || !keeps_ties(state, ties))) {
    state = solve_tied(instance, ties, quiet);
  } else if (state.is_optimal() && has_other_twist) {
    const std::function<void(const Progress&)> no_progress;
    state =
        std::move(solving::solve_twists(instance, state, std::array{*twist}, {quiet, no_progress}).front());
  }
  if (!state.is_optimal() || quiet.stopped()) throw Stopped();
  return state;
}

Contradictions::Contradictions(const model::Instance& instance, const Ensemble& ensemble)
    : graph_(*instance.graph),
      twist_(ensemble.twist.value()),
      network_(tied_network(instance, twist_, ensemble.ties)),
      cycles_(network_) {}

std::optional<std::vector<model::BondId>> Contradictions::find(const solving::State& state,
                                                               std::vector<Penalty> penalties,
                                                               std::optional<model::SiteId> near) {
  std::vector<solving::Wish> wishes(network_.edges.size());
  for (model::BondId id = 0; id < wishes.size(); ++id) {
    bool agrees = network_.couplings[id] > 0;
    if (id < graph_.bond_count()) {
      const model::Bond bond = graph_.bond(id);
      agrees = (solving::bond_alignment(bond, state) > 0) != model::negates(twist_, bond.seams);
    }
    wishes[id] = agrees ? solving::Wish::agree : solving::Wish::differ;
  }
  std::vector<model::BondId> denied;
  cycles_.grant(wishes, denied);
  if (denied.empty()) return std::nullopt;

  penalties.resize(wishes.size());
  constexpr std::uint64_t no_limit = ~std::uint64_t{0};
  auto found = cycles_.cheapest(near.value_or(network_.edges[denied.front()].a), wishes, penalties, no_limit);
  if (!found) found = cycles_.cheapest(network_.edges[denied.front()].a, wishes, penalties, no_limit);
  auto other = cycles_.cheapest(found.value().far_site, wishes, penalties, found->penalty);
  std::vector<model::BondId> bonds = std::move(other ? other->bonds : found->bonds);
  std::erase_if(bonds, [&](model::BondId id) { return id >= graph_.bond_count(); });
  return bonds;
}

bool is_rigid_pair(const model::Instance& instance, const Ensemble& ensemble, const Tie& pair,
                   const base::Control& control) {
  const base::Control quiet = {control.threads, control.should_stop, {}};
  const std::array<Tie, 1> opposed = {{{pair.sites, -pair.sign}}};
  for (model::Twist twist = 0; twist < solving::twist_count; ++twist) {
    if (ensemble.twist.value_or(twist) != twist) continue;
    transfer::Network network = tied_network(instance, twist, opposed);
    const Int128 strength = network.couplings.back() * opposed[0].sign;
    const solving::Outcome outcome = solving::NetworkSolver().solve(
        std::move(network), "one more bond, which tests a rigid pair, is in the way", quiet, {});
    if (!outcome.is_optimal()) throw Stopped();
    if (outcome.energy + strength == ensemble.ground->energy) return false;
  }
  return true;
}

}  // namespace kasteleyn::sums
