#include "sums/pfaffian/pfaffian_summation.hpp"

#include <fmt/format.h>
#include <gmpxx.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <stdexcept>

#include "kasteleyn/error.hpp"
#include "sums/arithmetic/double_double.hpp"
#include "sums/coupling_units.hpp"
#include "sums/exact_solves.hpp"
#include "sums/mixture.hpp"
#include "sums/pfaffian/backbone.hpp"
#include "sums/pfaffian/coarsening.hpp"
#include "sums/pfaffian/exact_counts.hpp"

namespace kasteleyn::sums {
namespace {

constexpr long least_big_bits = 128;
constexpr double many_bits = 1000;
constexpr long most_bits = 1L << 22;
/// With more bits than this to lose, the solves that a surrogate takes are the quicker way.
constexpr double bits_worth_solves = 2000;
/// The same for stiffening alone, where energies are as good as continuous, or each subset of ties takes a
/// Pfaffian.
constexpr double bits_worth_stiffening = 150;

/// Two rates this far apart, in inverse energy steps, show whether the excited states are gone at the second.
constexpr double freezing_exponent = 25;

double bits_lost(double rate, Int128 handicap) {
  return rate * static_cast<double>(handicap) / std::numbers::ln2;
}

/// How many cases take about as long as one sum in so many bits.
double cases_worth(double bits) {
  return bits > most_bits ? HUGE_VAL : std::pow(bits / 64, 1.5) / 2;
}

}  // namespace

const GuidedProblem& PfaffianSummation::problem(const base::Control& control, bool needs_dissection) {
  if (!problem_) problem_.emplace(instance_, workspace_, control, needs_dissection);
  return *problem_;
}

Answer PfaffianSummation::sum(const Ensemble& ensemble, const Question& question,
                              const base::Control& control) {
  const solving::State& extended = problem(control, !ensemble.is_at_zero()).extended;
  Job job = {ensemble, question, control, std::nullopt};
  if (problem_->has_extended_state(ensemble.twist, ensemble.ties)) job.ensemble.ground = &extended;
  if (job.ensemble.ground != nullptr && handicap(job.ensemble) == 0) {
    // The factored form is slow until it can leave out the excited states.
    const bool is_between_forms =
        !ensemble.is_at_zero() && !Attempt::fits_plain_form(*problem_, ensemble.rate) &&
        Attempt::reaches(*problem_, ensemble.rate, CouplingUnits(instance_).energy_step());
    std::optional<Answer> frozen = is_between_forms ? sum_frozen(job) : std::nullopt;
    return frozen ? std::move(*frozen) : in_any_precision(job);
  }
  if (!ensemble.is_at_zero()) {
    if (std::optional<Answer> answer = in_hardware(job)) return std::move(*answer);
  }
  if (job.ensemble.ground != nullptr) return sum_handicapped(job);
  const solving::State ground =
      solve_exactly(instance_, ensemble.twist, workspace_.solver, control, ensemble.ties);
  job.ensemble.ground = &ground;
  return sum_handicapped(job);
}

std::optional<Answer> PfaffianSummation::attempt(const Job& job, long bits, bool is_factored) {
  const Question& question = job.question;
  const std::span<const Tie> ties = job.ensemble.ties;
  const Attempt::Plan plan = {
      job.ensemble.rate, bits, is_factored, question.moments, question.bond_correlations, question.draws > 0};
  std::erase_if(attempts_, [&](const auto& kept) {
    return kept->plan().rate != plan.rate || !kept->tie_paths().serve(ties);
  });
  auto found = std::ranges::find_if(attempts_, [&](const auto& kept) {
    const Attempt::Plan& done = kept->plan();
    return done.bits == bits && done.is_factored == is_factored && done.moments >= plan.moments &&
           done.correlations >= plan.correlations && done.draws >= plan.draws;
  });
  if (found == attempts_.end())
    found = attempts_.insert(found, std::make_unique<Attempt>(*problem_, plan, job.control, ties));
  std::optional<Answer> answer =
      (*found)->answer(job.ensemble.twist, question, job.only_energy, job.control, ties);
  if (!answer && (plan.correlations || plan.draws)) attempts_.erase(found);
  return answer;
}

std::optional<Answer> PfaffianSummation::in_hardware(const Job& job) {
  const bool is_plain = Attempt::fits_plain_form(*problem_, job.ensemble.rate);
  std::optional<Answer> answer = attempt(job, 53, !is_plain);
  if (!answer) answer = attempt(job, double_double_bits, !is_plain);
  return answer;
}

// The handicap bounds the loss up to the entropies, but near a critical point it is far more than the loss.
Answer PfaffianSummation::in_big_floats(const Job& job) {
  const double lost = job.ensemble.is_at_zero() ? 0 : bits_lost(job.ensemble.rate, handicap(job.ensemble));
  const double likely = lost + 96;
  const double enough = (2 * likely) + (2.0 * instance_.graph->site_count()) + 256;
  if (likely > many_bits && before_many_bits_) before_many_bits_(likely);
  if (likely > most_bits) {
    throw UnsolvableError(fmt::format(
        "the boundary condition or the pins raise the lowest energy, and to tell the states apart would take "
        "{:.2g} bits; the couplings have too many digits for any way round that, so round them first",
        likely));
  }
  const bool is_factored = !Attempt::fits_plain_form(*problem_, job.ensemble.rate);
  const bool is_cold = job.ensemble.rate * static_cast<double>(problem_->largest_coupling) > 4;
  for (double bits = is_cold ? likely : std::min(likely, 256.0);;
       bits = std::clamp(likely, 1.5 * bits, 4 * bits)) {
    const long whole_words = std::max(least_big_bits, 64 * static_cast<long>(std::ceil(bits / 64)));
    if (std::optional<Answer> answer = attempt(job, whole_words, is_factored)) return std::move(*answer);
    if (bits > enough) throw std::logic_error("a sum failed its checks in any number of bits");
    bits = static_cast<double>(whole_words);
    if (before_many_bits_) before_many_bits_(enough);
  }
}

Answer PfaffianSummation::in_any_precision(const Job& job) {
  std::optional<Answer> answer = in_hardware(job);
  return answer ? std::move(*answer) : in_big_floats(job);
}

Answer PfaffianSummation::sum_handicapped(const Job& job) {
  if (handicap(job.ensemble) == 0) return in_big_floats(job);
  const double rate = std::min(job.ensemble.rate, frozen_rate());
  const bool stiffens_soon = !job.ensemble.ties.empty() || rate < frozen_rate() / 100;
  if (!is_surrogate_ &&
      bits_lost(rate, handicap(job.ensemble)) > (stiffens_soon ? bits_worth_stiffening : bits_worth_solves)) {
    const Surrogates& all = without_handicap(job.ensemble, job.control);
    if (all.size() > 0) return sum_surrogates(all, job);
  }
  std::optional<Answer> answer = sum_frozen(job);
  return answer ? std::move(*answer) : in_big_floats(job);
}

// Stiffening leaves a handicap where the better states differ only on flexible bonds.
const PfaffianSummation::Surrogates& PfaffianSummation::without_handicap(const Ensemble& ensemble,
                                                                         const base::Control& control) {
  if (surrogates_ && surrogates_->rate == ensemble.rate &&
      surrogates_->ground.twist == ensemble.ground->twist &&
      surrogates_->ground.sites == ensemble.ground->sites) {
    return *surrogates_;
  }
  Surrogates found = {ensemble.rate, *ensemble.ground, {}, {}};
  const model::BondSet frozen = find_frozen_bonds(instance_, ensemble, control);
  if (!frozen.empty()) found.single = stiffen(instance_, ensemble, handicap(ensemble), frozen);
  Int128 left = handicap(ensemble);
  if (found.single) {
    left = found.single->ground.energy -
           solve_exactly(found.single->instance, std::nullopt, workspace_.solver, control).energy;
  }
  const double lost = bits_lost(std::min(ensemble.rate, frozen_rate()), left);
  if (lost <= bits_worth_solves) return surrogates_.emplace(std::move(found));

  std::optional<Surrogate> coarse;
  if (ensemble.is_at_zero() && lost > most_bits) coarse = coarsen(instance_, ensemble, control);
  if (coarse) {
    found.single = std::move(coarse);
  } else {
    if (before_many_bits_) before_many_bits_(lost);
    found.cases = Cases::find(instance_, ensemble, handicap(ensemble), frozen, cases_worth(lost), control);
  }
  return surrogates_.emplace(std::move(found));
}

Surrogate PfaffianSummation::surrogate(const Surrogates& all, std::size_t index, const Ensemble& ensemble,
                                       const base::Control& control) {
  return all.cases ? all.cases->surrogate(instance_, ensemble, index, workspace_.solver, control)
                   : all.single.value();
}

std::unique_ptr<PfaffianSummation> PfaffianSummation::summation_of(const Surrogate& surrogate) {
  auto inner = std::make_unique<PfaffianSummation>(surrogate.instance, workspace_, before_many_bits_);
  inner->is_surrogate_ = true;
  return inner;
}

Answer PfaffianSummation::sum_surrogates(const Surrogates& all, const Job& job) {
  const auto part = [&](std::size_t index, const Question& question, const base::Control& control) {
    const Surrogate one = surrogate(all, index, job.ensemble, control);
    Totals totals = {summation_of(one)->sum(job.ensemble.with_ground(one.ground), question, control), {}};
    totals.reference += one.energy_shift;
    return totals;
  };
  Totals totals = sum_of_parts(all.size(), job.ensemble.rate, job.question, job.control, part);
  for (solving::State& state : totals.draws) {
    state.energy = model::energy_of(*instance_.graph, instance_.couplings, state.sites, state.twist);
  }
  return std::move(static_cast<Answer&>(totals));
}

std::string PfaffianSummation::count_surrogates(const Surrogates& all, const Ensemble& ensemble,
                                                const base::Control& control) {
  mpz_class count = 0;
  for (std::size_t index = 0; index < all.size(); ++index) {
    const base::Control steering = control_of_part(control, index, all.size());
    const Surrogate one = surrogate(all, index, ensemble, steering);
    if (one.ground.energy + one.energy_shift != ensemble.ground->energy) continue;
    count += mpz_class(
        summation_of(one)->lowest_levels(ensemble.with_ground(one.ground), 1, steering).at(0).count);
  }
  return count.get_str();
}

/// Where the first excited level, with about as many states as there are sites for each ground state, has
/// died out.
double PfaffianSummation::frozen_rate() const {
  const double exponent = std::log(instance_.graph->site_count()) + 8 + freezing_exponent;
  return exponent / static_cast<double>(CouplingUnits(instance_).energy_step());
}

// The excited states' weight, against the ground states', falls at least as exp(-rate * step). So its change
// between two rates bounds what is left of it at the second.
std::optional<Answer> PfaffianSummation::sum_frozen(const Job& job) {
  const double gap = freezing_exponent / static_cast<double>(CouplingUnits(instance_).energy_step());
  const solving::State& ground = *job.ensemble.ground;
  const auto sum_at = [&](double rate, const Question& question) {
    Answer answer = in_any_precision(
        {{job.ensemble.twist, rate, &ground, job.ensemble.ties}, question, job.control, ground.energy});
    const double shift = rate * static_cast<double>(ground.energy - answer.reference);
    answer.log_sum += shift;
    answer.log_sum_error += 0x1p-51 * shift;
    answer.reference = ground.energy;
    return answer;
  };
  Question still = job.question;
  still.moments = false;
  // At half as much again, the heat capacity is 0 to the last digit as well.
  const double mildest = frozen_rate();
  for (unsigned step = 0; 1.5 * (mildest + (step * gap)) <= job.ensemble.rate; ++step) {
    const double rate = mildest + (step * gap);
    const double warmer = sum_at(rate - gap, {}).log_sum;
    Answer answer = sum_at(rate, still);
    if (warmer - answer.log_sum > 0.5) continue;
    answer.log_sum_error += std::exp(-freezing_exponent);
    return answer;
  }
  return std::nullopt;
}

std::vector<Level> PfaffianSummation::lowest_levels(const Ensemble& ensemble, std::uint64_t count,
                                                    const base::Control& control) {
  problem(control);
  const CouplingUnits units(instance_);
  const Int128 step = units.energy_step();
  if (count == 1 && !is_surrogate_ && handicap(ensemble) / step > 64 && units.largest > 4 * units.unit) {
    const Surrogates& all = without_handicap(ensemble, control);
    if (all.size() > 0) return {{ensemble.ground->energy, count_surrogates(all, ensemble, control)}};
  }
  const Int128 degree = units.total / units.unit;
  std::vector<Level> levels;
  bool has_all = false;
  for (Int128 steps = std::min<Int128>(count - 1, degree); levels.size() < count && !has_all;
       steps = (2 * steps) + 1) {
    const Int128 reach = handicap(ensemble) + (steps * step);
    const double terms = static_cast<double>(reach) / static_cast<double>(units.unit) / 2;
    has_all = reach >= 2 * units.total;
    if (degree <= max_total_units && (has_all || terms * terms > static_cast<double>(degree))) {
      levels = count_all_levels(*problem_, ensemble, units, control);
      break;
    }
    if (degree > max_total_units && count > static_cast<std::uint64_t>(max_series_terms)) {
      throw UnsolvableError(
          fmt::format("all levels are counted only where the couplings' magnitudes add up to at most {} of "
                      "their unit, and here "
                      "they add up to {}; ask for the lowest few",
                      max_total_units, degree));
    }
    // A series with this many terms is as large as a number with 64 times as many bits.
    if (64 * terms > 100 * many_bits && before_many_bits_ && count == 1) before_many_bits_(64 * terms);
    levels = levels_within(ensemble, reach, control);
  }
  levels.resize(std::min<std::size_t>(levels.size(), count));
  return levels;
}

// A level's states weigh no more than all states do, at any rate.
std::vector<Level> PfaffianSummation::levels_within(const Ensemble& ensemble, Int128 reach,
                                                    const base::Control& control) {
  double rate = zero_temperature;
  if (reach > 0) {
    const auto step =
        static_cast<double>(std::max(CouplingUnits(instance_).energy_step(), reach / max_series_terms));
    rate = std::log(2 + (instance_.graph->site_count() * step / static_cast<double>(reach))) / step;
  }
  const std::optional<model::Twist> all = instance_.graph->is_torus() ? std::nullopt : ensemble.twist;
  const base::Control quiet = {control.threads, control.should_stop, {}};
  const Answer total = in_any_precision({{all, rate, &problem_->extended}, {}, quiet, std::nullopt});
  attempts_.clear();
  const double log_bound = total.log_sum + (reach > 0 ? rate * static_cast<double>(reach) : 0) + 1;
  return count_low_levels(*problem_, ensemble, reach, log_bound, control);
}

model::BondSet PfaffianSummation::rigid_bonds(const Ensemble& ensemble, std::span<const double> correlations,
                                              const base::Control& control) {
  return find_rigid_bonds(instance_, ensemble, correlations, control);
}

}  // namespace kasteleyn::sums
