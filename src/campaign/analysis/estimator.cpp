#include "campaign/analysis/estimator.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "campaign/analysis/least_squares.hpp"

namespace kasteleyn::campaign {
namespace {

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
/// With fewer samples in a fold, one more coefficient adds more noise than its control removes.
constexpr std::uint64_t samples_per_coefficient = 8;
constexpr std::size_t energy_variable = 1;

/// The moments of the regression's variables within one fold.
class Fold {
 public:
  explicit Fold(const std::vector<Int256>& products)
      : products_(&products), count_(static_cast<std::uint64_t>(products.front().to_double())) {}

  [[nodiscard]] std::uint64_t count() const { return count_; }
  [[nodiscard]] double mean(std::size_t variable) const {
    return product(variable, 0).to_double() / static_cast<double>(count_);
  }
  [[nodiscard]] double covariance(std::size_t a, std::size_t b) const {
    return campaign::covariance(count_, product(a, 0), product(b, 0), product(a, b));
  }

 private:
  [[nodiscard]] const Int256& product(std::size_t a, std::size_t b) const {
    return (*products_)[product_index(std::max(a, b), std::min(a, b))];
  }

  const std::vector<Int256>* products_;
  std::uint64_t count_;
};

/// The coefficients of the energy on the first controls. These may be constant or depend on each other, as
/// they do on small lattices.
std::vector<double> regress(const Fold& fold, std::size_t controls) {
  std::vector<double> scales(controls);
  for (std::size_t a = 0; a < controls; ++a) {
    const double variance = fold.covariance(first_control + a, first_control + a);
    scales[a] = variance > 0 ? 1 / std::sqrt(variance) : 0;
  }
  Matrix correlations(controls, std::vector<double>(controls));
  for (std::size_t a = 0; a < controls; ++a) {
    for (std::size_t b = 0; b < controls; ++b) {
      correlations[a][b] =
          a == b ? 1 : fold.covariance(first_control + a, first_control + b) * scales[a] * scales[b];
    }
  }
  const Matrix inverse = pseudo_inverse(correlations, 1e-10);
  std::vector<double> coefficients(controls);
  for (std::size_t b = 0; b < controls; ++b) {
    const double with_energy = fold.covariance(first_control + b, energy_variable) * scales[b];
    for (std::size_t a = 0; a < controls; ++a) coefficients[a] += scales[a] * inverse[a][b] * with_energy;
  }
  return coefficients;
}

/// The mean corrected energy of a fold.
Estimate correct(const Fold& fold, const std::vector<double>& coefficients,
                 const std::vector<double>& means) {
  double mean = fold.mean(energy_variable);
  double variance = fold.covariance(energy_variable, energy_variable);
  for (std::size_t a = 0; a < coefficients.size(); ++a) {
    mean -= coefficients[a] * (fold.mean(first_control + a) - means[a]);
    variance -= 2 * coefficients[a] * fold.covariance(first_control + a, energy_variable);
    for (std::size_t b = 0; b < coefficients.size(); ++b) {
      variance += coefficients[a] * coefficients[b] * fold.covariance(first_control + a, first_control + b);
    }
  }
  return {mean, std::sqrt(std::max(variance, 0.0) / static_cast<double>(fold.count()))};
}

double unit_per_spin(const SizeInfo& info) {
  return info.energy_unit.to_double() / static_cast<double>(info.spin_count);
}

}  // namespace

double covariance(std::uint64_t count, const Int256& x, const Int256& y, const Int256& xy) {
  if (count < 2) return not_a_number;
  return ((xy * count) - (x * y)).to_double() / static_cast<double>(count) / static_cast<double>(count - 1);
}

Estimate mean_of(const Sums& sums, Tally x, Tally square, double scale) {
  if (sums.count == 0) return {not_a_number, not_a_number};
  const auto count = static_cast<double>(sums.count);
  return {sums[x].to_double() / count * scale,
          std::sqrt(covariance(sums.count, sums[x], sums[x], sums[square]) / count) * scale};
}

Estimate plain_energy_per_spin(const Sums& sums, const SizeInfo& info) {
  return mean_of(sums, Tally::energy, Tally::energy2, unit_per_spin(info));
}

Estimate energy_per_spin(const Sums& sums, const SizeInfo& info) {
  if (sums.products[0].empty()) return plain_energy_per_spin(sums, info);
  const std::array<Fold, 2> folds = {Fold(sums.products[0]), Fold(sums.products[1])};
  const std::size_t controls = std::min(
      info.control_means.size(), std::min(folds[0].count(), folds[1].count()) / samples_per_coefficient);
  if (controls == 0) return plain_energy_per_spin(sums, info);

  Estimate total;
  for (std::size_t fold = 0; fold < folds.size(); ++fold) {
    const Estimate part = correct(folds[fold], regress(folds[1 - fold], controls), info.control_means);
    const double weight = static_cast<double>(folds[fold].count()) / static_cast<double>(sums.count);
    total.value += weight * part.value;
    total.error += weight * weight * part.error * part.error;
  }
  // Where defects are rare, the controls may fit every sample so far. Allow for one of ordinary size that
  // they miss.
  const double least_error =
      plain_energy_per_spin(sums, info).error / std::sqrt(static_cast<double>(sums.count));
  return {total.value * unit_per_spin(info),
          std::max(std::sqrt(total.error) * unit_per_spin(info), least_error)};
}

}  // namespace kasteleyn::campaign
