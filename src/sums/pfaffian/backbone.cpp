#include "sums/pfaffian/backbone.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "kasteleyn/error.hpp"
#include "model/embedding/adjacency.hpp"
#include "sums/coupling_units.hpp"
#include "sums/exact_solves.hpp"

namespace kasteleyn::sums {
namespace {

std::size_t size_of_set(const model::BondSet& bonds) {
  return static_cast<std::size_t>(std::ranges::count(bonds, 1));
}

/// Narrows a set of bonds to those that low states agree on with one ground state.
class Agreement {
 public:
  Agreement(const model::Instance& instance, std::span<const Tie> ties, const base::Control& control)
      : instance_(instance), ties_(ties), control_(control) {}

  /// Rewards a state for each bond of the set on which it differs from the ground state. If that is still a
  /// lowest, returns true. Otherwise takes out of the set the bonds on which a lower one differs.
  bool survives(const solving::State& ground, std::optional<model::Twist> twist, Int128 scale, Int128 reward,
                model::BondSet& bonds) {
    const std::vector<Fixing> fixings = fixings_of(*instance_.graph, ground, bonds);
    const Bias bias = {fixings, -reward};
    const std::optional<model::Instance> changed = biased(instance_, std::span(&bias, 1), scale);
    if (!changed) {
      throw UnsolvableError(
          "the couplings span too many digits to decide which bonds are rigid; round them first");
    }
    const solving::State best = solve_exactly(*changed, twist, solver_, control_, ties_);
    if (best.energy + bias.shift() == scale * ground.energy) return true;
    for (model::BondId id = 0; id < bonds.size(); ++id) {
      const model::Bond bond = instance_.graph->bond(id);
      if (solving::bond_alignment(bond, best) != solving::bond_alignment(bond, ground)) bonds[id] = 0;
    }
    return false;
  }

  /// Scaling the couplings up makes the rewards too small to favour any but ground states.
  void keep_rigid(const solving::State& ground, std::optional<model::Twist> twist, model::BondSet& bonds) {
    for (std::size_t count = size_of_set(bonds); count > 0; count = size_of_set(bonds)) {
      if (survives(ground, twist, static_cast<Int128>(count) + 1, 1, bonds)) return;
    }
  }

  /// The same, but leaves to the search for a fixed twist only the bonds that some other twist changes.
  void keep_rigid_under_best_twist(const solving::State& ground, model::BondSet& bonds) {
    model::BondSet everywhere = bonds;
    keep_rigid(ground, std::nullopt, everywhere);
    for (model::BondId id = 0; id < bonds.size(); ++id) bonds[id] ^= everywhere[id];
    keep_rigid(ground, ground.twist, bonds);
    for (model::BondId id = 0; id < bonds.size(); ++id) bonds[id] |= everywhere[id];
  }

  solving::State solve(std::optional<model::Twist> twist) {
    return solve_exactly(instance_, twist, solver_, control_);
  }

  /// On a seam, s s is the alignment times the twist's sign. So each of the best twists has to be looked at.
  void keep_rigid_under_all_twists(const solving::State& ground, model::BondSet& bonds) {
    const model::Graph& graph = *instance_.graph;
    model::BondSet aligned = bonds;
    keep_rigid(ground, std::nullopt, aligned);
    bool has_seam_bonds = false;
    for (model::BondId id = 0; id < bonds.size(); ++id) {
      if (graph.bond(id).seams == 0) bonds[id] = aligned[id];
      has_seam_bonds = has_seam_bonds || (bonds[id] != 0 && graph.bond(id).seams != 0);
    }
    for (model::Twist twist = 0; twist < solving::twist_count && has_seam_bonds; ++twist) {
      const solving::State state = twist == ground.twist ? ground : solve(twist);
      if (state.energy != ground.energy) continue;
      model::BondSet doubtful(bonds.size());
      for (model::BondId id = 0; id < bonds.size(); ++id) {
        const model::Bond bond = graph.bond(id);
        if (state.sites[bond.from] * state.sites[bond.to] != ground.sites[bond.from] * ground.sites[bond.to])
          bonds[id] = 0;
        doubtful[id] = bonds[id] != 0 && aligned[id] == 0 ? 1 : 0;
      }
      keep_rigid(state, twist, doubtful);
      for (model::BondId id = 0; id < bonds.size(); ++id) bonds[id] &= aligned[id] | doubtful[id];
    }
  }

 private:
  const model::Instance& instance_;
  std::span<const Tie> ties_;
  const base::Control& control_;
  solving::ExtendedSolver solver_;
};

}  // namespace

model::BondSet find_rigid_bonds(const model::Instance& instance, const Ensemble& ensemble,
                                std::span<const double> correlations, const base::Control& control) {
  model::BondSet bonds(instance.graph->bond_count(), 1);
  for (model::BondId id = 0; id < correlations.size(); ++id) {
    bonds[id] = may_be_rigid(correlations[id]) ? 1 : 0;
  }
  Agreement agreement(instance, ensemble.ties, control);
  const solving::State& ground = *ensemble.ground;
  if (!ensemble.twist) {
    agreement.keep_rigid_under_all_twists(ground, bonds);
  } else if (instance.graph->is_torus() && ensemble.ties.empty() &&
             agreement.solve(std::nullopt).energy == ground.energy) {
    agreement.keep_rigid_under_best_twist(ground, bonds);
  } else {
    agreement.keep_rigid(ground, ensemble.twist, bonds);
  }
  return bonds;
}

std::uint32_t count_clusters(const model::Graph& graph, const model::BondSet& bonds) {
  model::Pieces pieces(graph.site_count());
  for (model::BondId id = 0; id < bonds.size(); ++id) {
    if (bonds[id] != 0) pieces.join(graph.bond(id).from, graph.bond(id).to);
  }
  std::uint32_t count = 0;
  for (model::SiteId site = 0; site < graph.site_count(); ++site) count += pieces.find(site) == site ? 1 : 0;
  return count;
}

// The states that differ on k bonds of the set number at most bonds^k * 2^clusters. They weigh nothing if
// each of those bonds costs them more than that is worth.
model::BondSet find_frozen_bonds(const model::Instance& instance, const Ensemble& ensemble,
                                 const base::Control& control) {
  if (ensemble.is_at_zero()) return find_rigid_bonds(instance, ensemble, {}, control);
  const model::Graph& graph = *instance.graph;
  const auto largest = static_cast<double>(CouplingUnits(instance).largest);
  Agreement agreement(instance, ensemble.ties, control);
  for (model::BondSet bonds(graph.bond_count(), 1); 2 * size_of_set(bonds) > bonds.size();) {
    const double entropy = std::log(graph.bond_count()) + (count_clusters(graph, bonds) * std::numbers::ln2);
    const double reward = std::ceil((entropy + frozen_exponent) / ensemble.rate / 2);
    if (reward > largest) break;
    if (agreement.survives(*ensemble.ground, ensemble.twist, 1, static_cast<Int128>(reward), bonds))
      return bonds;
  }
  return {};
}

std::optional<Surrogate> stiffen(const model::Instance& instance, const Ensemble& ensemble, Int128 handicap,
                                 const model::BondSet& frozen) {
  const std::vector<Fixing> fixings = fixings_of(*instance.graph, *ensemble.ground, frozen);
  const Bias bias = {fixings, handicap};
  std::optional<model::Instance> changed = biased(instance, std::span(&bias, 1));
  if (!changed) return std::nullopt;
  Surrogate stiffened{std::move(*changed), *ensemble.ground, bias.shift()};
  stiffened.ground.lower_bound = stiffened.ground.energy -= stiffened.energy_shift;
  return stiffened;
}

}  // namespace kasteleyn::sums
