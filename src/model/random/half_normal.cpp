#include "model/random/half_normal.hpp"

#include <cfloat>
#include <cmath>
#include <limits>
#include <numbers>

namespace kasteleyn::model {
namespace {

static_assert(std::numeric_limits<double>::is_iec559 && FLT_EVAL_METHOD == 0,
              "seeded samples need plain IEEE 754 double arithmetic");

double exp_of_minus(double x) {
  const int halvings = static_cast<int>(x / std::numbers::ln2);
  const double rest = x - (halvings * std::numbers::ln2);
  double series = 1;
  for (int n = 18; n > 0; --n) series = 1 - (series * (rest / n));
  return std::ldexp(series, -halvings);
}

double density(double x) {
  return std::numbers::sqrt2 * std::numbers::inv_sqrtpi * exp_of_minus(x * x / 2);
}

/// P(|Z| > x) / density(x): a power series near 0, and Laplace's continued fraction further out.
double mills_ratio(double x) {
  if (x < 2.5) {
    double series = 1;
    for (int n = 61; n > 1; n -= 2) series = 1 + (series * (x * x / n));
    return (1 / density(x)) - (x * series);
  }
  double fraction = x;
  for (int n = 60; n > 0; --n) fraction = x + (n / fraction);
  return 1 / fraction;
}

/// The coefficients of the cubic through four points, by divided differences.
std::array<double, 4> interpolate(const std::array<double, 4>& nodes, std::array<double, 4> values) {
  for (std::size_t order = 1; order < 4; ++order) {
    for (std::size_t k = 3; k >= order; --k) {
      values[k] = (values[k] - values[k - 1]) / (nodes[k] - nodes[k - order]);
    }
  }
  for (std::size_t node = 3; node-- > 0;) {
    for (std::size_t k = node; k < 3; ++k) values[k] -= nodes[node] * values[k + 1];
  }
  return values;
}

}  // namespace

double half_normal_quantile(double tail, double start) {
  // The tail is convex, so Newton's method rises to the root without overshooting.
  double x = start;
  for (double step = 1; step > 1e-8; x += step) step = mills_ratio(x) - (tail / density(x));
  return x;
}

const HalfNormalTable& HalfNormalTable::get() {
  static const HalfNormalTable table;
  return table;
}

HalfNormalTable::HalfNormalTable() {
  constexpr std::array gauss_legendre = {0.06943184420297371, 0.33000947820757187, 0.6699905217924281,
                                         0.9305681557970262};
  const auto first_rank = [](std::size_t piece) {
    return std::bit_cast<double>((first_piece + piece) << piece_shift);
  };
  double quantile = 0;
  for (std::size_t piece = pieces_.size(); piece-- > 0;) {
    std::array<double, 4> nodes{};
    std::array<double, 4> values{};
    for (std::size_t k = 4; k-- > 0;) {
      nodes[k] = gauss_legendre[k] * (first_rank(piece + 1) - first_rank(piece));
      quantile = half_normal_quantile(std::ldexp(first_rank(piece) + nodes[k] + 0.5, -rank_bits), quantile);
      values[k] = quantile;
    }
    pieces_[piece] = interpolate(nodes, values);
  }
}

}  // namespace kasteleyn::model
