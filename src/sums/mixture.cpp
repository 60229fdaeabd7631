#include "sums/mixture.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>

#include "sums/random_stream.hpp"

namespace kasteleyn::sums {
namespace {

/// The logarithm of a sum, told from a lower reference. It is long so that thousands of parts add no error.
long double log_sum_from(Int128 lower, Int128 reference, long double log_sum, double rate) {
  return reference == lower ? log_sum : log_sum - (rate * static_cast<long double>(reference - lower));
}

void blend(std::vector<double>& mixed, const std::vector<double>& part, double share) {
  for (std::size_t k = 0; k < part.size(); ++k) mixed[k] += share * (part[k] - mixed[k]);
}

class Mixture {
 public:
  Mixture(double rate, Totals first) : rate_(rate), mixed_(std::move(first)), log_sum_(mixed_.log_sum) {
    weights_.emplace_back(mixed_.reference, mixed_.log_sum);
  }

  void add(Totals part) {
    weights_.emplace_back(part.reference, part.log_sum);
    if (std::isinf(rate_) && part.reference > mixed_.reference) return;
    if (std::isinf(rate_) && part.reference < mixed_.reference) {
      log_sum_ = part.log_sum;
      mixed_ = std::move(part);
      return;
    }
    const Int128 lowest = std::min(mixed_.reference, part.reference);
    const long double log_old = log_sum_from(lowest, mixed_.reference, log_sum_, rate_);
    const long double log_new = log_sum_from(lowest, part.reference, part.log_sum, rate_);
    log_sum_ = std::max(log_old, log_new) + std::log1p(std::exp(-std::abs(log_old - log_new)));
    const auto p = static_cast<double>(std::exp(log_old - log_sum_));
    const auto q = static_cast<double>(std::exp(log_new - log_sum_));
    const double old_mean = mixed_.mean_excess + static_cast<double>(mixed_.reference - lowest);
    const double new_mean = part.mean_excess + static_cast<double>(part.reference - lowest);
    const double between = p * q * (old_mean - new_mean) * (old_mean - new_mean);
    const double error = mixed_.log_sum_error + part.log_sum_error + (4 * DBL_EPSILON);
    mixed_.reference = lowest;
    mixed_.log_sum_error = (p * mixed_.log_sum_error) + (q * part.log_sum_error);
    mixed_.mean_excess = (p * old_mean) + (q * new_mean);
    mixed_.variance = (p * mixed_.variance) + (q * part.variance) + between;
    mixed_.variance_error = (p * mixed_.variance_error) + (q * part.variance_error) + (error * between);
    for (std::size_t bond = 0; bond < part.rigid.size(); ++bond) {
      if (part.rigid[bond] == 0 || part.bond_correlations[bond] * mixed_.bond_correlations[bond] < 0)
        mixed_.rigid[bond] = 0;
    }
    blend(mixed_.bond_correlations, part.bond_correlations, q);
    blend(mixed_.pair_correlations, part.pair_correlations, q);
  }

  /// The part that each draw comes from.
  [[nodiscard]] std::vector<std::size_t> choose_parts(const Question& question) const {
    std::vector<double> below;
    double total = 0;
    for (const auto& [reference, log_sum] : weights_) {
      total +=
          static_cast<double>(std::exp(log_sum_from(mixed_.reference, reference, log_sum, rate_) - log_sum_));
      below.push_back(total);
    }
    std::vector<std::size_t> parts;
    for (std::uint64_t draw = 0; draw < question.draws; ++draw) {
      const double place =
          total * (1 - RandomStream(question.draw_seed, question.draw_stream, draw).uniform());
      parts.push_back(static_cast<std::size_t>(std::ranges::lower_bound(below, place) - below.begin()));
    }
    return parts;
  }

  Totals release() && {
    mixed_.log_sum = static_cast<double>(log_sum_);
    mixed_.log_sum_error += 2 * DBL_EPSILON * (1 + std::abs(mixed_.log_sum));
    return std::move(mixed_);
  }

 private:
  double rate_;
  Totals mixed_;
  long double log_sum_;
  std::vector<std::pair<Int128, double>> weights_;  ///< Each part's reference and log_sum.
};

}  // namespace

double log_ratio(const Answer& sum, const Answer& other, double rate) {
  return static_cast<double>(log_sum_from(other.reference, sum.reference, sum.log_sum, rate) - other.log_sum);
}

base::Control control_of_part(const base::Control& control, std::size_t index, std::size_t count) {
  if (control.stopped()) throw Stopped();
  const auto parts = static_cast<double>(count);
  return base::part_of(control, static_cast<double>(index) / parts, static_cast<double>(index + 1) / parts);
}

Question question_for_part(Question question, std::size_t index) {
  // No draw has so high a number.
  const double key = RandomStream(question.draw_seed, question.draw_stream, ~std::uint64_t{index}).uniform();
  question.draw_seed = static_cast<std::uint64_t>(key * 0x1p53);
  return question;
}

Totals sum_of_parts(std::size_t count, double rate, const Question& question, const base::Control& control,
                    const std::function<Totals(std::size_t, const Question&, const base::Control&)>& part) {
  if (count == 1) return part(0, question, control);
  Question undrawn = question;
  undrawn.draws = 0;
  const std::size_t passes = question.draws > 0 ? 2 * count : count;
  Mixture mixture(rate, part(0, undrawn, control_of_part(control, 0, passes)));
  for (std::size_t index = 1; index < count; ++index)
    mixture.add(part(index, undrawn, control_of_part(control, index, passes)));

  const std::vector<std::size_t> chosen = mixture.choose_parts(question);
  Totals totals = std::move(mixture).release();
  totals.draws.resize(chosen.size());
  std::vector<std::vector<std::size_t>> draws_of(count);
  for (std::size_t draw = 0; draw < chosen.size(); ++draw) draws_of[chosen[draw]].push_back(draw);
  for (std::size_t index = 0; index < count; ++index) {
    if (draws_of[index].empty()) continue;
    const Question drawing = question_for_part({.pairs = {},
                                                .draws = draws_of[index].size(),
                                                .draw_seed = question.draw_seed,
                                                .draw_stream = question.draw_stream},
                                               index);
    Totals drawn = part(index, drawing, control_of_part(control, count + index, passes));
    for (std::size_t k = 0; k < drawn.draws.size(); ++k)
      totals.draws[draws_of[index][k]] = std::move(drawn.draws[k]);
  }
  return totals;
}

}  // namespace kasteleyn::sums
