#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <exception>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/control.hpp"
#include "kasteleyn/solve.hpp"
#include "model/instance.hpp"
#include "solve/extended/extended_solver.hpp"
#include "solve/state/state.hpp"

/// Sums over the states of an integer problem: every site free, so that a state and its mirror image both
/// count, and energies in units of the couplings.
namespace kasteleyn::sums {

/// A method throws this when its Control says to stop.
struct Stopped : std::exception {
  [[nodiscard]] const char* what() const noexcept override { return "stopped before the sum was finished"; }
};

using SitePair = std::array<model::SiteId, 2>;

/// Admits only the states in which two sites have this product.
struct Tie {
  SitePair sites{};
  int sign = 1;
};

inline bool keeps_ties(const solving::State& state, std::span<const Tie> ties) {
  return std::ranges::all_of(ties, [&](const Tie& tie) {
    return state.sites[tie.sites[0]] * state.sites[tie.sites[1]] == tie.sign;
  });
}

/// States that together weigh this many powers of e less than the ground state are left out.
constexpr double frozen_exponent = 45;

/// The states to sum over, and their weights exp(-rate * energy).
struct Ensemble {
  /// None for all four of a torus together. It is 0 on any other graph.
  std::optional<model::Twist> twist = 0;
  double rate = 0;  ///< Infinite for the ground states alone, each with weight 1.
  /// A proven ground state of the ensemble. It is given if the rate is infinite, and may be otherwise.
  const solving::State* ground = nullptr;
  /// Only for PfaffianSummation, with twist 0 and no draws. Bonds join the ends of each, and some state keeps
  /// all.
  std::span<const Tie> ties{};

  [[nodiscard]] bool is_at_zero() const { return std::isinf(rate); }
  [[nodiscard]] Ensemble with_ground(const solving::State& state) const {
    return {twist, rate, &state, ties};
  }
};

/// What is wanted beside the sum itself.
struct Question {
  bool moments = false;  ///< Not at zero temperature.
  bool bond_correlations = false;
  std::span<const SitePair> pairs;
  std::uint64_t draws = 0;
  std::uint64_t draw_seed = 1;
  std::uint32_t draw_stream = 0;  ///< Tells apart the ensembles that share a seed; see RandomStream.
};

struct Answer {
  Int128 reference = 0;  ///< An energy near the lowest, or the lowest itself at zero temperature.
  double log_sum = 0;    ///< ln of the sum of exp(-rate * (energy - reference)).
  double log_sum_error = 0;

  double mean_excess = 0;  ///< Of the energy over the reference.
  double variance = 0;
  double variance_error = 0;

  std::vector<double> bond_correlations;  ///< <s s> for each bond of the graph, without the twist's signs.
  std::vector<double> pair_correlations;
  std::vector<solving::State> draws;  ///< Their sites, twists and energies.
};

struct Level {
  Int128 energy = 0;
  std::string count;  ///< In decimal digits.
};

/// A way of summing, for one instance, which must outlive it. It may keep work from one call to the next.
/// No result depends on the number of threads. A job beyond its reach throws UnsolvableError.
class Summation {
 public:
  Summation() = default;
  Summation(const Summation&) = delete;
  Summation& operator=(const Summation&) = delete;
  virtual ~Summation() = default;

  [[nodiscard]] virtual std::string_view name() const = 0;

  /// The error of log_sum is at most 1e-9 and the last digits of ln Z, or at zero temperature 1e-9 of itself.
  /// Every number is finite.
  virtual Answer sum(const Ensemble& ensemble, const Question& question, const base::Control& control) = 0;

  /// The lowest `count` energies that occur in a zero-temperature ensemble's twists, or all if there are
  /// fewer. Only a count of 1 is asked of couplings that are not small multiples of one unit.
  virtual std::vector<Level> lowest_levels(const Ensemble& ensemble, std::uint64_t count,
                                           const base::Control& control) = 0;

  /// The bonds with the same s s in all states of a zero-temperature ensemble, decided exactly, given their
  /// correlations from sum().
  virtual model::BondSet rigid_bonds(const Ensemble& ensemble, std::span<const double> correlations,
                                     const base::Control& control) = 0;
};

class CityPlan;

/// What serves again for the next sample on the same graph. Use one for each thread.
struct Workspace {
  solving::ExtendedSolver solver;
  std::shared_ptr<CityPlan> plan;
};

/// The quickest method that applies, or the one named. Throws InputError for one that cannot sum.
std::unique_ptr<Summation> choose_summation(const model::Instance& instance, Method method,
                                            Workspace& workspace);

}  // namespace kasteleyn::sums
