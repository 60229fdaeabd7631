#include <gmock/gmock.h>

#include <cmath>
#include <limits>

#include "base/instructions.hpp"
#include "kasteleyn/sums.hpp"
#include "sums/arithmetic/big_float.hpp"
#include "sums/arithmetic/double_double.hpp"
#include "sums/conversion/quantities.hpp"
#include "sums/exact_solves.hpp"
#include "sums/mixture.hpp"
#include "sums/oracles.hpp"
#include "sums/pfaffian/pfaffian_summation.hpp"
#include "support/effort.hpp"
#include "support/terms.hpp"

namespace kasteleyn {
namespace {

using support::Random;
using support::trials;

Model lattice_sample(std::uint32_t width, std::uint32_t height, Boundary boundary, std::string_view disorder,
                     std::uint64_t index = 0, std::string_view cell = "square") {
  return Model::from_family(
      {{UnitCell::from_name(cell), width, height, boundary}, Disorder::from_string(disorder)}, index);
}

ThermalRow row_at(const Model& model, double beta, const ThermalOptions& options = {}) {
  return thermal(model, std::array{beta}, options).rows.at(0);
}

void expect_log_z(const ThermalRow& row, long double known) {
  EXPECT_LE(std::abs(row.log_z - known), row.log_z_error) << "at beta " << row.beta;
  EXPECT_LE(row.log_z_error, 1e-9 + (1e-15 * std::abs(row.log_z)));
}

void expect_averages(const Thermodynamics& found, const ThermalOptions& options,
                     const std::vector<support::ListedState>& states) {
  const Number ground = states[0].energy;
  const long double lowest = ground.mantissa * std::pow(2.0L, ground.twos) * std::pow(5.0L, ground.fives);
  for (const ThermalRow& row : found.rows) {
    SCOPED_TRACE(testing::Message() << "beta " << row.beta);
    const support::Averages known(states, row.beta);
    EXPECT_LE(std::abs(row.log_z - (known.log_sum - (row.beta * lowest))), row.log_z_error);
    EXPECT_NEAR(*row.energy, lowest + known.mean_excess, 1e-8);
    EXPECT_NEAR(*row.entropy, known.log_sum + (row.beta * known.mean_excess), 1e-8);
    EXPECT_NEAR(*row.heat_capacity, row.beta * row.beta * known.variance, *row.heat_capacity_error + 1e-10);
    for (std::size_t k = 0; k < found.bonds.size(); ++k) {
      ASSERT_NEAR(row.bond_correlations[k], known.correlation(found.bonds[k]), 1e-9) << "bond " << k;
    }
    for (std::size_t k = 0; k < options.pairs.size(); ++k) {
      EXPECT_NEAR(row.pair_correlations[k], known.correlation(options.pairs[k]), 1e-9);
    }
  }
}

TEST(Thermal, MatchesEnumerationOnEveryKindOfModel) {
  Random random(1);
  for (unsigned trial = 0; trial < trials(300) && !HasFailure(); ++trial) {
    const Model model = support::random_small_model(support::sanitized ? 9 : 12, trial % 2 == 0, random);
    SCOPED_TRACE(testing::Message() << "trial " << trial << ", " << model.geometry() << ", "
                                    << to_string(model.boundary()));
    ThermalOptions options;
    options.correlations = true;
    const auto spin = [&] { return static_cast<std::uint32_t>(random() % model.spin_count()); };
    options.pairs = {{spin(), spin()}, {spin(), spin()}};
    const Thermodynamics found = thermal(model, std::array{0.0, 0.01, 0.4, 2.0, 11.0, 150.0, 1e6}, options);
    ASSERT_EQ(found.rows.size(), 7);
    expect_averages(found, options, support::list_states(model));
  }
}

TEST(Thermal, MatchesATransferMatrixOnLongStrips) {
  constexpr std::array boundaries = {Boundary::open, Boundary::cylinder, Boundary::periodic,
                                     Boundary::anti_x};
  constexpr std::array disorders = {"gaussian", "pm", "pm:0.05", "pm:1", "gaussian:1,0.3"};
  for (unsigned trial = 0; trial < trials(20); ++trial) {
    const Model model = lattice_sample(trial % 4 < 2 ? 10 : 5, 20 + trial, boundaries[trial % 4],
                                       disorders[trial % 5], trial);
    SCOPED_TRACE(trial);
    for (const double beta : {0.3, 1.5, 8.0})
      expect_log_z(row_at(model, beta), support::transfer_log_z(model, beta));
  }
}

TEST(Thermal, MatchesKaufmansFormula) {
  const std::uint32_t side = support::sanitized ? 12 : 100;
  for (const double beta : {0.05, 0.3, 0.44068679350977151, 0.6, 3.0}) {
    expect_log_z(row_at(lattice_sample(side, side + 3, Boundary::periodic, "pm:0"), beta),
                 support::kaufman_log_z(side, side + 3, beta));
  }
}

// Whatever doubles accept, under any twist, must lie within its error of the same in many bits.
TEST(Thermal, ErrorCoversTheDifferenceFromMultiprecision) {
  constexpr std::array disorders = {"gaussian", "pm", "pm:0.03", "pm:1", "pm:0", "gaussian:1,1"};
  unsigned compared = 0;
  for (unsigned trial = 0; trial < trials(15); ++trial) {
    const Model model = lattice_sample(12 + (trial % 5), 14, Boundary::extended, disorders[trial % 6], trial,
                                       support::lattice_names[trial / 6 % 2]);
    const double beta = std::array{0.2, 0.7, 2.0, 6.0, 15.0}[trial % 5];
    sums::Workspace workspace;
    const sums::GuidedProblem problem(model.instance(), workspace, {});
    const double rate = beta * model.instance().unit.to_double();
    sums::Attempt exact(problem, {.rate = rate, .bits = 1024}, {});
    for (const auto& plan :
         {sums::Attempt::Plan{rate, 53, false}, {rate, 53, true}, {rate, 102, false}, {rate, 102, true}}) {
      sums::Attempt attempt(problem, plan, {});
      for (model::Twist twist = 0; twist < 4; ++twist) {
        const auto found = attempt.answer(twist, {}, {}, {});
        if (!found) continue;
        ++compared;
        const double known = exact.answer(twist, {}, {}, {}).value().log_sum;
        EXPECT_NEAR(found->log_sum, known, found->log_sum_error + (0x1p-52 * std::abs(known)))
            << trial << " " << plan.bits;
      }
    }
  }
  EXPECT_GE(compared, 6 * trials(15));
}

TEST(Thermal, WeightsInPairsOfDoublesHaveTheirDigits) {
  const sums::BigFloat::Scope scope(300);
  for (const Int128 cost : {Int128{1}, Int128{-77}, Int128{123'456'789}, (Int128{1} << 90U) + 12'345}) {
    for (const double exponent : {1e-5, 0.34, 9.9, 600.0}) {
      const double rate = exponent / std::abs(static_cast<double>(cost));
      const sums::DoubleDouble found = sums::FloatTraits<sums::DoubleDouble>::decay(rate, cost);
      const sums::BigFloat miss = sums::FloatTraits<sums::BigFloat>::decay(rate, cost) -
                                  sums::BigFloat(found.high) - sums::BigFloat(found.low);
      EXPECT_LT(size_of(miss) / found.high, 0x1p-102 * (1 + exponent)) << exponent;
    }
  }
}

TEST(Thermal, FindsTheColdWallOfAFerromagnet) {
  ThermalOptions options;
  options.domain_wall = true;
  for (const double beta : {20.0, 1e6}) {
    const ThermalRow row = row_at(lattice_sample(9, 7, Boundary::anti_x, "pm:0"), beta, options);
    EXPECT_NEAR(*row.entropy, std::log(2 * 9), 1e-9);
    EXPECT_NEAR(*row.energy, -126 + 14, 1e-9);
    EXPECT_NEAR(*row.wall_free_energy, 14 - (std::log(9) / beta), 1e-9);
  }
}

TEST(Thermal, ReachesTheGroundStateOfEachBoundaryWhenCold) {
  ThermalOptions options;
  options.all_boundaries = true;
  options.draws = 1;
  const Model model = lattice_sample(support::sanitized ? 8 : 24, 12, Boundary::extended, "gaussian");
  const ThermalRow row = row_at(model, 1e6, options);
  ASSERT_EQ(row.boundaries.size(), 4);
  for (const ThermalRow& fixed : row.boundaries) {
    const Result ground = solve(model.with_boundary(fixed.boundary));
    EXPECT_NEAR(*fixed.energy, ground.energy.to_double(), 1e-9);
    EXPECT_NEAR(*fixed.entropy, std::log(2), 1e-8);
    EXPECT_EQ(fixed.draws.at(0).energy, ground.energy);
  }
}

TEST(Thermal, ComparesTheTwoCylinders) {
  ThermalOptions options;
  options.domain_wall = true;
  const Model model = lattice_sample(5, 4, Boundary::cylinder, "gaussian");
  Terms twisted = model.to_terms();
  for (std::size_t y = 0; y < 4; ++y) twisted.terms[(5 * y) + 4].value.mantissa *= -1;
  const long double difference =
      support::transfer_log_z(model, 2) - support::transfer_log_z(Model::from_terms(twisted), 2);
  EXPECT_NEAR(*row_at(model, 2, options).wall_free_energy, difference / 2, 1e-10);
}

// The energy comes from a derivative, and the correlations from the way back down.
TEST(Thermal, CorrelationsAddUpToTheEnergyOnLargeGraphs) {
  Random random(2);
  ThermalOptions options;
  options.correlations = true;
  options.draws = 2;
  const std::uint32_t side = support::sanitized ? 20 : 130;
  const std::array models = {lattice_sample(side, side, Boundary::periodic, "gaussian"),
                             lattice_sample(side / 4, side / 2, Boundary::cylinder, "pm", 0, "kagome"),
                             Model::from_terms(support::random_planar_terms(
                                 support::sanitized ? 1200 : 6000, 0.9, support::Weights::ties, random))};
  for (const Model& model : models) {
    std::map<SpinPair, double> couplings;
    for (const Terms::Term& term : model.to_terms().terms)
      couplings[{term.i, term.j}] += term.value.to_double();
    const Thermodynamics found = thermal(model, std::array{0.7, 4.0}, options);
    for (const ThermalRow& row : found.rows) {
      double energy = 0;
      for (std::size_t k = 0; k < found.bonds.size(); ++k)
        energy -= couplings[found.bonds[k]] * row.bond_correlations[k];
      EXPECT_NEAR(energy, *row.energy, 1e-7) << model.geometry();
    }
  }
}

TEST(Thermal, DrawsFollowTheBoltzmannDistribution) {
  Random random(3);
  for (unsigned trial = 0; trial < trials(25) && !HasFailure(); ++trial) {
    const Model model = support::random_small_model(support::sanitized ? 9 : 12, trial % 2 == 0, random);
    const double beta = std::array{0.0, 0.5, 1.2, 4.0, 200.0}[trial % 5];
    ThermalOptions options;
    options.draws = support::sanitized ? 100 : beta > 100 ? 200 : 1500;
    options.draw_seed = trial;
    const auto states = support::list_states(model);
    EXPECT_LT(support::chi_square_score(states, {states, beta}, row_at(model, beta, options).draws), 4)
        << trial << " " << model.geometry();
  }
}

TEST(Thermal, ThreadsChangeNoBit) {
  ThermalOptions options;
  options.correlations = true;
  options.draws = 3;
  const std::uint32_t side = support::sanitized ? 34 : 150;
  const Model model = lattice_sample(side, side, Boundary::extended, "gaussian");
  const ThermalRow one = row_at(model, 3, options);
  options.threads = 5;
  options.draws = 2;
  const ThermalRow many = row_at(model, 3, options);
  EXPECT_EQ(one.log_z, many.log_z);
  EXPECT_EQ(one.heat_capacity, many.heat_capacity);
  EXPECT_EQ(one.bond_correlations, many.bond_correlations);
  EXPECT_EQ(one.draws[1].spins, many.draws[1].spins);
  EXPECT_NE(one.draws[0].spins, one.draws[1].spins);
}

TEST(Thermal, PortableKernelsAgree) {
  const std::uint32_t side = support::sanitized ? 12 : 140;
  for (const Model& model : {lattice_sample(side, side, Boundary::extended, "gaussian"),
                             lattice_sample(12, 12, Boundary::anti_x, "pm:0")}) {
    const ThermalRow best = row_at(model, 1.2);
    const base::InstructionLimit limit(base::Instructions::portable);
    const ThermalRow portable = row_at(model, 1.2);
    EXPECT_NEAR(best.log_z, portable.log_z, best.log_z_error);
    EXPECT_NEAR(*best.heat_capacity, *portable.heat_capacity, 1e-7);
  }
}

TEST(Thermal, KeepsTheFinishedRowsWhenStopped) {
  ThermalOptions options;
  double fraction = 0;
  options.on_progress = [&](const Progress& progress) { fraction = progress.fraction.value(); };
  options.should_stop = [&] { return fraction > 0.4; };
  const Thermodynamics found =
      thermal(lattice_sample(16, 16, Boundary::extended, "pm"), std::array{1.0, 2.0, 3.0}, options);
  EXPECT_FALSE(found.is_complete);
  EXPECT_EQ(found.rows.size(), 1);
}

TEST(Thermal, RefusesWhatItCannotGive) {
  using support::refused_with;
  const Model model = lattice_sample(4, 4, Boundary::open, "pm");
  EXPECT_THAT([&] { row_at(model, -1); }, refused_with("at least 0"));
  EXPECT_THAT([&] { row_at(model, std::nan("")); }, refused_with("at least 0"));
  EXPECT_THAT([&] { row_at(model, std::numeric_limits<double>::infinity()); }, refused_with("count"));
  ThermalOptions options;
  options.pairs = {{0, 16}};
  EXPECT_THAT([&] { row_at(model, 1, options); }, refused_with("spins are 0 to 15"));
  options = {};
  options.draws = 1'000'000'000'000;
  EXPECT_THAT([&] { row_at(model, 1, options); }, refused_with("memory"));

  Terms wide;
  wide.spin_count = 3;
  wide.terms = {{0, 1, Number::from_string("1e60")}, {1, 2, Number::from_string("1")}};
  EXPECT_THAT([&] { row_at(Model::from_terms(wide), 1); }, refused_with("rounded"));
  wide.terms = {{0, 1, Number::from_string("1.5e308")}, {1, 2, Number::from_string("1.5e308")}};
  EXPECT_THAT([&] { row_at(Model::from_terms(wide), 1e-300); }, refused_with("range of doubles"));
}

/// By Pfaffians alone, however many bits they take.
long double pfaffian_log_z(const Model& model, double beta) {
  const model::Instance& instance = model.instance();
  sums::Workspace workspace;
  const sums::Ensemble ensemble = {model::twist_of(model.boundary()).value_or(0),
                                   sums::rate_of(instance, beta)};
  return sums::to_thermal_row(instance, beta,
                              sums::PfaffianSummation(instance, workspace).sum(ensemble, {}, {}), false)
      .log_z;
}

// Two hubs, joined by many paths and one opposed bond. Breaking every path costs 2, and doubles the states
// with each.
TEST(Thermal, KeepsStatesThatWinByTheirEntropy) {
  for (const std::uint32_t paths : {support::sanitized ? 120 : 300, support::sanitized ? 30 : 1500}) {
    Terms terms;
    terms.spin_count = paths + 2;
    terms.terms.push_back({0, 1, Number::from_integer(1 - static_cast<int>(paths))});
    for (std::uint32_t middle = 2; middle < terms.spin_count; ++middle) {
      for (const std::uint32_t hub : {0, 1}) terms.terms.push_back({hub, middle, Number::from_integer(1)});
    }
    const Model model = Model::from_terms(terms);
    for (const long double beta : {70.0L, paths * 0.3L, paths * 0.4L}) {
      const long double gain = (paths * std::log(2.0L)) - (2 * beta);
      const long double known = std::log(2.0L) + (beta * (paths + 1)) + std::log1p(std::exp(gain));
      EXPECT_NEAR(row_at(model, beta).log_z, known, 1e-8) << paths << " " << beta;
      if (paths <= 300) {
        EXPECT_NEAR(pfaffian_log_z(model, beta), known, 1e-8) << beta;
      }
    }
  }
}

TEST(Thermal, PfaffiansAloneReachAColdUnlikelyBoundary) {
  ThermalOptions options;
  options.method = Method::transfer;
  for (unsigned trial = 0; trial < trials(20); ++trial) {
    const Model model = lattice_sample(4, 5, Boundary::anti_x, trial % 2 == 0 ? "gaussian" : "pm", trial);
    for (const double beta : {1e3, 1e6})
      EXPECT_NEAR(pfaffian_log_z(model, beta), row_at(model, beta, options).log_z, 1e-13 * beta) << trial;
  }
}

// Many walls tie but for the noise, so no bond on their way is frozen.
TEST(Thermal, PfaffiansAloneReachAColdWallWithNearlyEqualCouplings) {
  Random random(4);
  for (unsigned trial = 0; trial < trials(12); ++trial) {
    SCOPED_TRACE(trial);
    model::Instance instance =
        lattice_sample(5, 4, Boundary::extended, trial % 3 == 2 ? "pm:0.3" : "pm:0", trial).instance();
    std::vector<std::int64_t> couplings;
    for (model::BondId bond = 0; bond < instance.graph->bond_count(); ++bond) {
      const std::int64_t sign = model::coupling_at(instance.couplings, bond) < 0 ? -1 : 1;
      couplings.push_back((sign * 1'000'000'007) + (random() % 8 == 0 ? static_cast<int>(random() % 3) : 0));
    }
    instance.couplings = couplings;
    sums::Workspace workspace;
    const auto twist = static_cast<model::Twist>(trial % 2 == 0 ? 1 : 3);
    const solving::State ground = sums::solve_exactly(instance, twist, workspace.solver, {});
    const auto transfer = sums::choose_summation(instance, Method::transfer, workspace);
    sums::PfaffianSummation pfaffians(instance, workspace);
    for (const double rate : {0.3, sums::zero_temperature}) {
      const sums::Ensemble ensemble = {twist, rate, &ground};
      const sums::Question question = {
          .moments = rate < 1, .bond_correlations = true, .pairs = {}, .draws = 2};
      const sums::Answer known = transfer->sum(ensemble, question, {});
      const sums::Answer found = pfaffians.sum(ensemble, question, {});
      EXPECT_NEAR(sums::log_ratio(found, known, rate), 0, found.log_sum_error + known.log_sum_error);
      EXPECT_NEAR(found.variance, known.variance, 1e-7);
      EXPECT_THAT(found.bond_correlations,
                  testing::Pointwise(testing::DoubleNear(1e-9), known.bond_correlations));
      EXPECT_LT(found.draws.at(1).energy, ground.energy + 100);
    }
    const sums::Ensemble lowest = {twist, sums::zero_temperature, &ground};
    EXPECT_EQ(pfaffians.lowest_levels(lowest, 1, {}).at(0).count,
              transfer->lowest_levels(lowest, 1, {}).at(0).count);
  }
}

}  // namespace
}  // namespace kasteleyn
