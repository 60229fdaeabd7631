#include "sums/pfaffian/exact_counts.hpp"

#include <fmt/format.h>
#include <gmpxx.h>

#include <algorithm>
#include <bit>
#include <map>
#include <numbers>
#include <stdexcept>

#include "kasteleyn/error.hpp"
#include "sums/arithmetic/residue.hpp"
#include "sums/elimination/elimination.hpp"
#include "sums/matrix/node_path.hpp"

namespace kasteleyn::sums {
namespace {

using Polynomial = std::vector<Residue>;

/// The states of one twist. Term k of its polynomial counts those of energy `lowest + k * step`, up to a
/// sign.
struct Sector {
  model::Twist winding = 0;
  Int128 lowest = 0;
  Int128 step = 1;
};

std::vector<Sector> sectors_of(const Dissection& dissection, std::optional<model::Twist> twist) {
  std::vector<Sector> sectors;
  for (model::Twist winding = 0; winding < 4; ++winding) {
    const bool is_wanted = !twist || *twist == (winding ^ dissection.twist_offset);
    if (is_wanted && dissection.root().windings.contains(winding)) sectors.push_back({winding});
  }
  return sectors;
}

void add_multiple(Polynomial& sum, Residue multiple, const Factor<Residues>& pfaffian) {
  for (auto term = static_cast<std::size_t>(pfaffian.exponent); term < sum.size(); ++term)
    add_product(sum[term], multiple, pfaffian.series[term - pfaffian.exponent]);
}

/// For each sector. The thread must be in the arithmetic's scope.
std::vector<Polynomial> sector_sums(const KasteleynMatrix& matrix, const TiePaths& paths,
                                    std::span<const Tie> ties, const Residues& arithmetic,
                                    std::span<const Sector> sectors, Workers& outer) {
  const base::Control control = {.should_stop =
                                     [&outer] {
                                       outer.advance();
                                       return false;
                                     },
                                 .on_fraction_done = {}};
  Workers alone(control, 1);
  const Windings windings = matrix.dissection->root().windings;
  const Residue share = inverse(Residue(std::uint64_t{windings.count()} * paths.subset_count()));
  std::vector<Polynomial> sums(sectors.size(), Polynomial(arithmetic.terms));
  for (TiePaths::Subset subset = 0; subset < paths.subset_count(); ++subset) {
    const std::vector<std::uint8_t> negated = paths.negated_nodes(subset);
    Context context(matrix, arithmetic, alone);
    context.negated_nodes = negated;
    const std::vector<Factor<Residues>> pfaffians = Elimination(context, {}).pfaffians();
    const bool is_subtracted = std::popcount(subset & paths.odd_among(ties)) % 2 != 0;
    for (std::size_t k = 0; k < sectors.size(); ++k) {
      for (unsigned variant = 0; variant < windings.count(); ++variant) {
        const bool is_negated = windings.negates(variant, sectors[k].winding) != is_subtracted;
        add_multiple(sums[k], is_negated ? -share : share, pfaffians[variant]);
      }
    }
  }
  outer.advance(1);
  return sums;
}

/// Joins residues into whole numbers, by the Chinese remainder theorem.
class Reconstruction {
 public:
  /// There is one prime more than numbers up to 2^bits need. That it changes nothing checks all the others.
  explicit Reconstruction(double bits)
      : primes_(large_primes(static_cast<std::size_t>((bits + 2) / prime_bits) + 2)),
        residues_(primes_.size()) {}

  [[nodiscard]] std::span<const std::uint64_t> primes() const { return primes_; }

  /// Threads may set different primes at once, each in its prime's scope.
  void set(std::size_t prime, std::span<const Polynomial> sums) {
    for (const Polynomial& sum : sums) {
      std::vector<std::uint64_t>& values = residues_[prime].emplace_back();
      for (const Residue term : sum) values.push_back(term.value());
    }
  }

  [[nodiscard]] std::vector<Level> levels(std::span<const Sector> sectors, std::uint32_t piece_count) const {
    std::map<Int128, mpz_class> counts;
    for (std::size_t sector = 0; sector < sectors.size(); ++sector) {
      const std::vector<mpz_class> terms = magnitudes(sector);
      for (std::size_t k = 0; k < terms.size(); ++k) {
        if (terms[k] != 0)
          counts[sectors[sector].lowest + (static_cast<Int128>(k) * sectors[sector].step)] += terms[k];
      }
    }
    std::vector<Level> found;
    found.reserve(counts.size());
    for (const auto& [energy, count] : counts)
      found.push_back({energy, mpz_class(count << piece_count).get_str()});
    return found;
  }

 private:
  [[nodiscard]] std::vector<mpz_class> magnitudes(std::size_t sector) const {
    std::vector<mpz_class> terms(residues_[0][sector].size());
    mpz_class modulus = 1;
    for (std::size_t index = 0; index < primes_.size(); ++index) {
      const std::uint64_t prime = primes_[index];
      const Residue::Scope scope(prime);
      const auto reduced = [prime](const mpz_class& number) {
        return Residue(mpz_fdiv_ui(number.get_mpz_t(), prime));
      };
      const Residue reciprocal = inverse(reduced(modulus));
      for (std::size_t k = 0; k < terms.size(); ++k) {
        const std::uint64_t digit =
            ((Residue(residues_[index][sector][k]) - reduced(terms[k])) * reciprocal).value();
        if (digit != 0 && index + 1 == primes_.size()) throw std::logic_error("a count failed its check");
        // Digits of either sign keep each number as near 0 as it can be.
        terms[k] += modulus * static_cast<long>(digit > prime / 2 ? digit - prime : digit);
      }
      modulus *= prime;
    }
    for (mpz_class& term : terms) term = abs(term);
    return terms;
  }

  std::vector<std::uint64_t> primes_;
  std::vector<std::vector<std::vector<std::uint64_t>>> residues_;  ///< By prime, sector and term.
};

/// What divides every cost that the series can reach.
Int128 series_step(const KasteleynMatrix& matrix, Int128 reach) {
  Int128 step = 0;
  for (const KasteleynMatrix::Node& node : matrix.nodes) step = greatest_common_divisor(step, node.cost);
  for (LevelId level = 1; level < matrix.tree.size(); ++level) {
    const Int128 round_trip = 2 * matrix.tree.length(level);
    if (round_trip <= reach) step = greatest_common_divisor(step, round_trip);
  }
  return step == 0 ? reach + 1 : step;
}

/// Replaces the values at the points (k + 1)^power, for a power of 1 or 2, by the coefficients.
void interpolate(Polynomial& values, unsigned power) {
  const std::size_t count = values.size();
  Polynomial reciprocals(2 * count + 1);
  for (std::size_t k = 1; k < reciprocals.size(); ++k) reciprocals[k] = inverse(Residue(k));
  for (std::size_t span = 1; span < count; ++span) {
    for (std::size_t k = count - 1; k >= span; --k) {
      values[k] = (values[k] - values[k - 1]) * reciprocals[span];
      if (power == 2) values[k] = values[k] * reciprocals[(2 * k) + 2 - span];
    }
  }
  for (std::size_t first = count - 1; first > 0; --first) {
    const Residue point(power == 2 ? first * first : first);
    for (std::size_t k = first; k < count; ++k) values[k - 1] = values[k - 1] - (point * values[k]);
  }
}

}  // namespace

std::vector<Level> count_low_levels(const GuidedProblem& problem, const Ensemble& ensemble, Int128 reach,
                                    double log_bound, const base::Control& control) {
  const KasteleynMatrix matrix = KasteleynMatrix::factored(
      *problem.plan, problem.instance.couplings, DualTree(problem.dual_solution, 1), reach, control);
  const Int128 step = series_step(matrix, reach);
  if (reach / step >= max_series_terms) {
    throw UnsolvableError(
        fmt::format("the energies to count lie {} steps above the best boundary condition's ground state, "
                    "and the limit is {}; "
                    "ask for fewer levels, or for the entropy alone",
                    reach / step, max_series_terms));
  }
  std::vector<Sector> sectors = sectors_of(*matrix.dissection, ensemble.twist);
  const TiePaths paths(matrix, problem.instance, ensemble.ties);
  for (Sector& sector : sectors) sector = {sector.winding, problem.extended.energy, step};

  Reconstruction counts(std::max(0.0, (log_bound / std::numbers::ln2) - problem.piece_count));
  Workers workers(control, static_cast<double>(counts.primes().size()));
  workers.run(counts.primes().size(), [&](std::size_t index, unsigned /*worker*/) {
    const Residues arithmetic = {counts.primes()[index], step, static_cast<unsigned>(reach / step) + 1, {}};
    const auto scope = arithmetic.enter();
    counts.set(index, sector_sums(matrix, paths, ensemble.ties, arithmetic, sectors, workers));
  });
  return counts.levels(sectors, problem.piece_count);
}

std::vector<Level> count_all_levels(const GuidedProblem& problem, const Ensemble& ensemble,
                                    const CouplingUnits& units, const base::Control& control) {
  const model::Instance& instance = problem.instance;
  const model::Graph& graph = *instance.graph;
  const KasteleynMatrix matrix =
      KasteleynMatrix::plain(*problem.plan, instance.couplings, DualTree(graph.face_count()), control);
  // Where only every other power of x occurs, half as many points will do.
  const unsigned power = units.are_sites_even ? 2 : 1;
  const auto points = static_cast<std::size_t>(units.total / units.unit / power) + 1;
  std::vector<Sector> sectors = sectors_of(*matrix.dissection, ensemble.twist);
  const TiePaths paths(matrix, problem.instance, ensemble.ties);
  const std::vector<std::int8_t> all_up(graph.site_count(), 1);
  for (Sector& sector : sectors) {
    const Int128 energy =
        model::energy_of(graph, instance.couplings, all_up, sector.winding ^ matrix.dissection->twist_offset);
    sector = {sector.winding, (problem.cost_of(energy) % units.energy_step()) - units.total,
              units.energy_step()};
  }

  Reconstruction counts(graph.site_count() - problem.piece_count);
  Workers workers(control, static_cast<double>(counts.primes().size() * points));
  workers.run(counts.primes().size(), [&](std::size_t index, unsigned /*worker*/) {
    Residues arithmetic = {counts.primes()[index], 2 * units.unit, 1,
                           Polynomial(static_cast<std::size_t>(units.largest / units.unit) + 1)};
    const auto scope = arithmetic.enter();
    std::vector<Polynomial> values(sectors.size());
    for (std::size_t point = 1; point <= points; ++point) {
      const Residue x(point);
      Residue next(1);
      for (Residue& entry : arithmetic.powers) entry = std::exchange(next, next * x);
      const std::vector<Polynomial> sums =
          sector_sums(matrix, paths, ensemble.ties, arithmetic, sectors, workers);
      for (std::size_t k = 0; k < sectors.size(); ++k) {
        values[k].push_back(sectors[k].lowest == -units.total ? sums[k][0] : sums[k][0] * inverse(x));
      }
    }
    for (Polynomial& polynomial : values) interpolate(polynomial, power);
    counts.set(index, values);
  });
  return counts.levels(sectors, problem.piece_count);
}

}  // namespace kasteleyn::sums
