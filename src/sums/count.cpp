#include <fmt/format.h>
#include <gmpxx.h>

#include <algorithm>
#include <chrono>
#include <limits>
#include <numeric>

#include "kasteleyn/error.hpp"
#include "kasteleyn/sums.hpp"
#include "model/embedding/adjacency.hpp"
#include "solve/conversion/options.hpp"
#include "solve/conversion/results.hpp"
#include "solve/ground_state/ground_state.hpp"
#include "sums/conversion/options.hpp"
#include "sums/conversion/quantities.hpp"
#include "sums/conversion/spin_map.hpp"
#include "sums/coupling_units.hpp"

namespace kasteleyn {
namespace sums {
namespace {

void require_small_multiples(const model::Instance& instance) {
  const CouplingUnits units(instance);
  if (instance.is_exact() && units.largest / units.unit <= max_level_coupling) return;
  throw UnsolvableError(
      fmt::format("levels are counted only for couplings and fields that are small multiples of one unit, at "
                  "most {} times it. "
                  "Here the largest is {}, and the unit that divides them all is {}. Without levels, the "
                  "ground states can still "
                  "be counted",
                  max_level_coupling, instance.to_energy_difference(units.largest).to_double(),
                  instance.to_energy_difference(units.unit).to_double()));
}

/// The pieces that the rigid bonds make, numbered by falling size, and then by their first spins.
std::vector<std::uint32_t> rigid_clusters(std::uint32_t spin_count, std::span<const SpinPair> bonds,
                                          const std::vector<bool>& rigid) {
  model::Pieces pieces(spin_count);
  for (std::size_t k = 0; k < bonds.size(); ++k) {
    if (rigid[k]) pieces.join(bonds[k][0], bonds[k][1]);
  }
  std::vector<std::uint32_t> sizes(spin_count);
  std::vector<std::uint32_t> roots;
  for (std::uint32_t spin = 0; spin < spin_count; ++spin) {
    if (sizes[pieces.find(spin)]++ == 0) roots.push_back(spin);
  }
  std::ranges::stable_sort(roots, std::greater(), [&](std::uint32_t root) { return sizes[root]; });
  std::vector<std::uint32_t> clusters(spin_count);
  for (std::uint32_t rank = 0; rank < roots.size(); ++rank) clusters[roots[rank]] = rank;
  for (std::uint32_t spin = 0; spin < spin_count; ++spin) clusters[spin] = clusters[pieces.find(spin)];
  return clusters;
}

class Counter {
 public:
  Counter(const model::Instance& instance, const CountOptions& options)
      : instance_(instance),
        options_(options),
        steering_(solve_options_of(options)),
        control_(solving::control_of(steering_)),
        map_(instance, options),
        summation_(choose_summation(instance, options.method, workspace_)) {}

  GroundStates under(std::optional<model::Twist> twist) {
    GroundStates counted;
    counted.boundary = boundary_of(instance_, twist);
    counted.method = summation_->name();
    const solving::State ground = solve(counted.boundary);
    counted.ground_state = solving::to_result(instance_, ground);
    counted.is_complete = counted.ground_state.status == Status::optimal;
    if (!counted.is_complete) {
      counted.shortfall =
          instance_.is_exact()
              ? "no count can be given: the search was stopped before it had proven the ground-state energy"
              : "no count can be given: the couplings span too many digits and had to be rounded, which can "
                "make or break ties";
      return counted;
    }
    const Ensemble ensemble = {twist, std::numeric_limits<double>::infinity(), &ground};
    try {
      sum(ensemble, counted);
      if (options_.exact || options_.levels > 0) count_exactly(ensemble, counted);
    } catch (const Stopped&) {
      counted.is_complete = false;
      counted.shortfall = "stopped before the count was finished";
    }
    counted.method = summation_->name();
    return counted;
  }

 private:
  solving::State solve(Boundary boundary) {
    SolveOptions options = steering_;
    options.should_stop = control_.should_stop;
    options.time_limit.reset();
    std::optional<model::Instance> changed;
    if (options_.all_boundaries) changed.emplace(instance_).boundary = boundary;
    solving::State state;
    solving::GroundStateSolver().solve(changed ? *changed : instance_, options, state);
    return state;
  }

  void sum(const Ensemble& ensemble, GroundStates& counted) {
    Answer answer = summation_->sum(ensemble, map_.question(ensemble.twist.value_or(4)), control_);
    const Entropy entropy = to_entropy(instance_, answer);
    counted.entropy = entropy.value;
    counted.entropy_error = entropy.error;
    counted.pair_correlations = map_.pair_correlations(answer);
    counted.draws = map_.draws(answer);
    if (!options_.correlations) return;
    counted.rigid = map_.rigid_bonds(summation_->rigid_bonds(ensemble, answer.bond_correlations, control_),
                                     answer, ensemble, control_);
    counted.bonds = map_.bonds();
    counted.bond_correlations = map_.bond_correlations(answer);
    for (std::size_t k = 0; k < counted.rigid.size(); ++k) {
      // Exactly 1 or -1 is kept for the rigid bonds.
      const double size =
          counted.rigid[k] ? 1 : std::min(std::abs(counted.bond_correlations[k]), 1 - 0x1p-53);
      counted.bond_correlations[k] = std::copysign(size, counted.bond_correlations[k]);
    }
    counted.clusters =
        rigid_clusters(static_cast<std::uint32_t>(instance_.spin_count()), counted.bonds, counted.rigid);
  }

  void count_exactly(const Ensemble& ensemble, GroundStates& counted) {
    const std::uint32_t surplus = surplus_sites(instance_);
    std::vector<EnergyLevel> levels;
    for (const Level& level :
         summation_->lowest_levels(ensemble, std::max<std::uint64_t>(options_.levels, 1), control_)) {
      levels.push_back(
          {instance_.to_lower_bound(level.energy), mpz_class(mpz_class(level.count) >> surplus).get_str()});
    }
    if (levels.empty() || levels[0].energy != counted.ground_state.energy) {
      throw std::logic_error("the lowest level is not the ground state's");
    }
    if (options_.exact) counted.degeneracy = levels[0].degeneracy;
    if (options_.levels > 0) counted.levels = std::move(levels);
  }

  const model::Instance& instance_;
  const CountOptions& options_;
  SolveOptions steering_;
  base::Control control_;
  SpinMap map_;
  Workspace workspace_;
  std::unique_ptr<Summation> summation_;
};

}  // namespace
}  // namespace sums

GroundStates count_ground_states(const Model& model, const CountOptions& options) {
  const auto start = std::chrono::steady_clock::now();
  if (options.levels > 0) sums::require_small_multiples(model.instance());
  const std::vector<std::optional<model::Twist>> twists = sums::twists_of(model, options);
  sums::Counter counter(model.instance(), options);
  GroundStates counted = counter.under(twists.front());
  for (const auto twist : std::span(twists).subspan(1)) {
    counted.boundaries.push_back(counter.under(twist));
    if (counted.boundaries.back().is_complete) continue;
    counted.is_complete = false;
    counted.shortfall = counted.boundaries.back().shortfall;
  }
  counted.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  return counted;
}

}  // namespace kasteleyn
