#include <gmock/gmock.h>

#include <boost/multiprecision/cpp_int.hpp>
#include <cmath>
#include <limits>

#include "kasteleyn/sums.hpp"
#include "sums/exact_solves.hpp"
#include "sums/oracles.hpp"
#include "sums/pfaffian/coarsening.hpp"
#include "sums/pfaffian/guided_problem.hpp"
#include "support/effort.hpp"
#include "support/terms.hpp"

namespace kasteleyn {
namespace {

constexpr double infinite_beta = std::numeric_limits<double>::infinity();

std::vector<EnergyLevel> levels_of(const std::vector<support::ListedState>& states, std::size_t most) {
  std::vector<EnergyLevel> levels;
  for (auto first = states.begin(); first != states.end() && levels.size() < most;) {
    const auto end =
        std::find_if(first, states.end(), [&](const auto& state) { return state.excess != first->excess; });
    levels.push_back({first->energy, std::to_string(end - first)});
    first = end;
  }
  return levels;
}

void expect_levels(const std::vector<EnergyLevel>& found, const std::vector<EnergyLevel>& known) {
  ASSERT_EQ(found.size(), known.size());
  for (std::size_t k = 0; k < known.size(); ++k) {
    EXPECT_EQ(found[k].energy, known[k].energy) << "level " << k;
    EXPECT_EQ(found[k].degeneracy, known[k].degeneracy) << "level " << k;
  }
}

/// Of a number that may be too large for a double.
double log_of_digits(const std::string& digits) {
  return std::log(std::stod("0." + digits.substr(0, 20))) +
         (static_cast<double>(digits.size()) * std::log(10));
}

TEST(Count, MatchesEnumerationOnEveryKindOfModel) {
  support::Random random(4);
  for (unsigned trial = 0; trial < support::trials(400) && !HasFailure(); ++trial) {
    const bool has_ties = trial % 4 != 0;
    const Model model = support::random_small_model(support::sanitized ? 9 : 12, has_ties, random);
    SCOPED_TRACE(testing::Message() << "trial " << trial << ", " << model.geometry() << ", "
                                    << to_string(model.boundary()));
    CountOptions options;
    options.exact = options.correlations = true;
    options.pairs = {{0, static_cast<std::uint32_t>(random() % model.spin_count())}};
    options.levels = has_ties ? std::array<std::uint64_t, 3>{2, 3, all_levels}[trial % 3] : 0;
    const GroundStates found = count_ground_states(model, options);
    const auto states = support::list_states(model);
    const support::Averages known(states, infinite_beta);
    ASSERT_TRUE(found.is_complete);
    EXPECT_EQ(found.ground_state.energy, states[0].energy);
    EXPECT_NEAR(*found.entropy, known.log_sum, found.entropy_error);
    EXPECT_LE(found.entropy_error, 1e-9);
    EXPECT_EQ(found.degeneracy, levels_of(states, 1)[0].degeneracy);
    expect_levels(found.levels, levels_of(states, options.levels));
    EXPECT_NEAR(found.pair_correlations[0], known.correlation(options.pairs[0]), 1e-9);
    for (std::size_t k = 0; k < found.bonds.size(); ++k) {
      const double correlation = known.correlation(found.bonds[k]);
      ASSERT_NEAR(found.bond_correlations[k], correlation, 1e-9) << "bond " << k;
      ASSERT_EQ(found.rigid[k], std::abs(correlation) > 1 - 1e-9) << "bond " << k;
      if (found.rigid[k]) {
        EXPECT_EQ(found.clusters[found.bonds[k][0]], found.clusters[found.bonds[k][1]]);
      }
    }
  }
}

TEST(Count, DrawsAreUniform) {
  support::Random random(5);
  for (unsigned trial = 0; trial < support::trials(30) && !HasFailure(); ++trial) {
    const Model model = support::random_small_model(support::sanitized ? 9 : 12, true, random);
    CountOptions options;
    options.draws = support::sanitized ? 100 : 400;
    options.draw_seed = trial;
    const auto states = support::list_states(model);
    EXPECT_LT(
        support::chi_square_score(states, {states, infinite_beta}, count_ground_states(model, options).draws),
        4)
        << trial << " " << model.geometry();
  }
}

TEST(Count, DensityOfStatesAddsUpAndGivesThePartitionFunction) {
  using boost::multiprecision::cpp_int;
  constexpr std::array disorders = {"pm", "pm:1", "pm:0", "pm:0.1"};
  for (unsigned trial = 0; trial < support::trials(12); ++trial) {
    const std::uint32_t side = (support::sanitized ? 4 : 7) + (trial % 3);
    const Boundary boundary =
        std::array{Boundary::periodic, Boundary::anti_xy, Boundary::extended}[trial % 3];
    const Model model = Model::from_family(
        {{UnitCell::from_name(support::lattice_names[trial / 4 % 3]), side, side - (trial % 2), boundary},
         Disorder::from_string(disorders[trial % 4])},
        trial);
    SCOPED_TRACE(trial);
    CountOptions options;
    options.levels = all_levels;
    std::vector<EnergyLevel> levels = count_ground_states(model, options).levels;
    cpp_int total = 0;
    double sum = 0;
    for (const EnergyLevel& level : levels) {
      total += cpp_int(level.degeneracy);
      sum += std::exp(log_of_digits(level.degeneracy) - (0.8 * level.energy.to_double()));
    }
    EXPECT_EQ(total, cpp_int(boundary == Boundary::extended ? 4 : 1) << model.spin_count());
    EXPECT_NEAR(std::log(sum), thermal(model, std::array{0.8}).rows[0].log_z, 1e-9);
    // The lowest few come from power series, and not from interpolation.
    options.levels = 3;
    levels.resize(3);
    expect_levels(count_ground_states(model, options).levels, levels);
  }
}

TEST(Count, EntropyAgreesWithTheExactNumberUnderEachBoundaryOnThreads) {
  constexpr std::array disorders = {"pm", "pm:1", "pm:0.12", "gaussian"};
  for (unsigned trial = 0; trial < support::trials(8); ++trial) {
    const std::uint32_t side = support::sanitized ? 8 : 12 + trial;
    Family family = {{UnitCell::from_name(support::lattice_names[trial / 4 % 2]), side, side},
                     Disorder::from_string(disorders[trial % 4])};
    family.disorder.dilution = trial % 3 == 0 ? 0.2 : 0;
    CountOptions options;
    options.exact = options.all_boundaries = true;
    options.draws = 2;
    options.threads = 2;
    const GroundStates all = count_ground_states(Model::from_family(family, trial), options);
    double tied = 0;
    for (const GroundStates& fixed : all.boundaries) {
      EXPECT_NEAR(*fixed.entropy, log_of_digits(*fixed.degeneracy), fixed.entropy_error + 1e-12) << trial;
      EXPECT_EQ(fixed.draws[1].energy, fixed.ground_state.energy);
      EXPECT_EQ(fixed.draws[1].boundary, fixed.boundary);
      if (fixed.ground_state.energy == all.ground_state.energy)
        tied += std::exp(*fixed.entropy - *all.entropy);
    }
    EXPECT_NEAR(tied, 1, 1e-9) << trial;
  }
}

// Fisher, Kasteleyn and Temperley counted the domino tilings of the chessboard. Each is a ground state of a
// fully frustrated lattice whose rim is too strong to break.
TEST(Count, FindsTheTilingsOfTheChessboard) {
  std::vector<double> right;
  std::vector<double> down;
  for (unsigned y = 0; y <= 8; ++y) {
    for (unsigned x = 0; x <= 8; ++x) {
      right.push_back((y % 2 == 0 ? 1 : -1) * (y % 8 == 0 ? 50 : 1));
      down.push_back(x % 8 == 0 ? 50 : 1);
    }
  }
  CountOptions options;
  options.exact = true;
  EXPECT_EQ(count_ground_states(Model::from_arrays(9, 9, right, down, Boundary::open), options).degeneracy,
            std::to_string(2 * 12'988'816));
}

TEST(Count, GivesNoCountWithoutAProvenGroundState) {
  Terms wide;
  wide.spin_count = 3;
  wide.terms = {{0, 1, Number::from_string("1e60")}, {1, 2, Number::from_string("1")}};
  const GroundStates rounded = count_ground_states(Model::from_terms(wide));
  EXPECT_FALSE(rounded.is_complete);
  EXPECT_FALSE(rounded.entropy);
  EXPECT_THAT(rounded.shortfall, testing::HasSubstr("rounded"));

  CountOptions options;
  options.time_limit = 0;
  const Model model = Model::from_family({{.width = 20, .height = 20}, {}});
  EXPECT_FALSE(count_ground_states(model, options).entropy);
  options = {};
  options.levels = 2;
  EXPECT_THAT([&] { count_ground_states(model, options); }, support::refused_with("at most 1000 times"));
}

TEST(Count, CoarseCouplingsKeepTheGroundStates) {
  support::Random random(7);
  CountOptions options;
  options.exact = true;
  options.method = Method::transfer;
  unsigned found = 0;
  for (unsigned trial = 0; trial < support::trials(60); ++trial) {
    const std::array sizes =
        trial % 2 == 0 ? std::array{1.0, 1.0, std::sqrt(2.0)} : std::array{0.1, 0.2, 0.3};
    std::vector<double> values(50);
    for (double& value : values) value = sizes[random() % 3] * (random() % 2 == 0 ? 1 : -1);
    const Model model =
        Model::from_arrays(5, 5, std::span(values).first(25), std::span(values).last(25), Boundary::periodic);
    sums::Workspace workspace;
    const solving::State ground = sums::solve_exactly(model.instance(), 0, workspace.solver, {});
    const auto coarse = sums::coarsen(model.instance(), {0, infinite_beta, &ground}, {});
    if (!coarse) continue;
    ++found;
    const auto levels = sums::choose_summation(coarse->instance, Method::transfer, workspace)
                            ->lowest_levels({0, infinite_beta, &coarse->ground}, 1, {});
    EXPECT_EQ(levels.at(0).count, count_ground_states(model, options).degeneracy) << trial;
  }
  EXPECT_GE(2 * found, support::trials(60));
}

// The couplings' common unit is their last bit, and their ties are exact.
TEST(Count, HoldsUnderAFixedBoundaryForDoublesWithTies) {
  support::Random random(6);
  constexpr std::array<std::array<double, 3>, 3> sizes = {{{0.1, 0.2, 0.3}, {1, 1e-9, 1}, {1, 0.3, 1}}};
  for (unsigned trial = 0; trial < support::trials(120); ++trial) {
    std::vector<double> values(32);
    for (double& value : values) value = sizes[trial % 3][random() % 3] * (random() % 2 == 0 ? 1 : -1);
    const Model model =
        Model::from_arrays(4, 4, std::span(values).first(16), std::span(values).last(16), Boundary::periodic);
    CountOptions options;
    options.exact = options.correlations = true;
    const GroundStates found = count_ground_states(model, options);
    options.method = Method::transfer;
    const GroundStates known = count_ground_states(model, options);
    EXPECT_EQ(found.degeneracy, known.degeneracy) << trial;
    EXPECT_NEAR(*found.entropy, *known.entropy, 1e-9) << trial;
    EXPECT_LE(found.entropy_error, 2e-9) << trial;
    EXPECT_THAT(found.bond_correlations,
                testing::Pointwise(testing::DoubleNear(1e-9), known.bond_correlations));
  }
}

}  // namespace
}  // namespace kasteleyn
