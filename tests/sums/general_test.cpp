#include <gmock/gmock.h>

#include <cmath>
#include <limits>

#include "sums/exact_solves.hpp"
#include "sums/general/network_sum.hpp"
#include "sums/general/tied_draws.hpp"
#include "sums/oracles.hpp"
#include "support/effort.hpp"
#include "support/networks.hpp"
#include "support/terms.hpp"
#include "transfer/obstacles/holding.hpp"

namespace kasteleyn::sums {
namespace {

using support::Weights;
using transfer::Network;

constexpr double only_ground_states = std::numeric_limits<double>::infinity();

/// A dense graph, or a torus in a field under any boundary; some with pins.
Model small_general_model(unsigned trial, support::Random& random) {
  if (trial % 3 == 0) {
    constexpr std::array boundaries = {Boundary::extended, Boundary::periodic, Boundary::anti_xy};
    const Lattice lattice{UnitCell::from_name("square"), 3, 3, boundaries[trial / 3 % 3]};
    return Model::from_family({lattice, Disorder::from_string("pm", 0.2), 1, Field::from_string("pm:0.3,2")},
                              trial);
  }
  Terms terms;
  terms.spin_count = 9;
  const auto any_spin = [&] { return support::random_between(0, 8, random); };
  for (unsigned k = 0; k < 50; ++k) {
    terms.terms.push_back(
        {any_spin(), any_spin(), Number::from_integer(support::random_coupling(Weights::ties, random))});
  }
  if (trial % 5 == 0) terms.pins = {{2, 1}, {5, -1}};
  return Model::from_terms(terms);
}

TEST(GeneralSums, MatchEnumeration) {
  support::Random random(1);
  for (unsigned trial = 0; trial < support::trials(24) && !HasFailure(); ++trial) {
    SCOPED_TRACE(trial);
    const bool is_forced = trial % 4 == 3;
    const Model model =
        is_forced ? support::random_small_model(9, true, random) : small_general_model(trial, random);
    const std::vector<support::ListedState> states = support::list_states(model);
    const double lowest = states.front().energy.to_double();
    ThermalOptions options;
    options.method = is_forced ? Method::transfer : Method::automatic;
    options.correlations = true;
    options.pairs = {{0, static_cast<std::uint32_t>(model.spin_count() - 1)}};
    options.draws = support::sanitized ? 200 : 1000;
    const Thermodynamics found = thermal(model, std::array{0.0, 0.6, 1e6}, options);
    for (const ThermalRow& row : found.rows) {
      const support::Averages known(states, row.beta);
      EXPECT_LE(std::abs(row.log_z - (known.log_sum - (row.beta * static_cast<long double>(lowest)))),
                row.log_z_error + (1e-16 * row.beta * std::abs(lowest)));
      EXPECT_NEAR(*row.energy, lowest + known.mean_excess, 1e-10);
      EXPECT_NEAR(*row.heat_capacity, row.beta * row.beta * known.variance, 1e-10);
      for (std::size_t k = 0; k < found.bonds.size(); ++k) {
        EXPECT_NEAR(row.bond_correlations[k], known.correlation(found.bonds[k]), 1e-10);
      }
      EXPECT_NEAR(row.pair_correlations[0], known.correlation(options.pairs[0]), 1e-10);
      EXPECT_LT(support::chi_square_score(states, known, row.draws), 6);
    }

    CountOptions counting;
    static_cast<SumOptions&>(counting) = options;
    counting.levels = trial % 2 == 0 ? all_levels : 3;
    const GroundStates counted = count_ground_states(model, counting);
    const support::Averages known(states, only_ground_states);
    EXPECT_NEAR(*counted.entropy, known.log_sum, 1e-12);
    std::size_t listed = 0;
    for (const EnergyLevel& level : counted.levels) {
      EXPECT_EQ(level.energy, states.at(listed).energy);
      const auto count = std::ranges::count(states, level.energy, &support::ListedState::energy);
      EXPECT_EQ(level.degeneracy, std::to_string(count));
      listed += count;
    }
    EXPECT_TRUE(listed == states.size() || (counting.levels == 3 && counted.levels.size() == 3));
    for (std::size_t k = 0; k < counted.bonds.size(); ++k) {
      EXPECT_EQ(counted.rigid[k], std::abs(known.correlation(counted.bonds[k])) > 1 - 1e-9);
    }
    EXPECT_LT(support::chi_square_score(states, known, counted.draws), 6);
  }
}

/// Block by block, with Pfaffians wherever few spins and bonds are in the way.
std::unique_ptr<NetworkSum> sum_in_blocks(const Network& network, bool leaves_out, Workspace& workspace,
                                          std::size_t& in_the_way) {
  const std::vector<transfer::Part> blocks = transfer::split_into_blocks(network);
  std::vector<std::unique_ptr<NetworkSum>> parts;
  for (const transfer::Part& block : blocks) {
    std::optional<transfer::NearEmbedding> embedding = transfer::find_near_embedding(block.network);
    if (embedding && !leaves_out) embedding = transfer::hold_instead(block.network, *embedding, 4);
    if (embedding && embedding->in_the_way() <= 4 && transfer::has_ways_round(*embedding)) {
      in_the_way += leaves_out ? embedding->left_out_count() : embedding->held.size();
      parts.push_back(sum_by_holding(block.network, std::move(*embedding), workspace));
    } else {
      parts.push_back(
          sum_by_transfer(block.network, std::make_shared<transfer::Order>(find_order(block.network))));
    }
  }
  return sum_by_blocks(network, blocks, std::move(parts));
}

void expect_same_sums(NetworkSum& sum, const Network& network, double rate, support::Random& random) {
  const auto any_site = [&] { return static_cast<model::SiteId>(random() % network.site_count); };
  const std::array<SitePair, 2> pairs = {{{any_site(), any_site()}, {any_site(), any_site()}}};
  const Question question = {
      .moments = rate != only_ground_states, .bond_correlations = true, .pairs = pairs, .draws = 100};
  const std::unique_ptr<NetworkSum> whole =
      sum_by_transfer(network, std::make_shared<transfer::Order>(find_order(network)));
  const Totals known = whole->sum(rate, question, {});
  const Totals found = sum.sum(rate, question, {});
  const auto shift = static_cast<double>(found.reference - known.reference);
  EXPECT_NEAR(found.log_sum - (shift == 0 ? 0 : rate * shift), known.log_sum,
              found.log_sum_error + known.log_sum_error);
  EXPECT_NEAR(found.mean_excess + shift, known.mean_excess, 1e-8);
  EXPECT_NEAR(found.variance, known.variance, 1e-8);
  EXPECT_THAT(found.bond_correlations,
              testing::Pointwise(testing::DoubleNear(1e-9), known.bond_correlations));
  EXPECT_THAT(found.pair_correlations,
              testing::Pointwise(testing::DoubleNear(1e-9), known.pair_correlations));
  EXPECT_EQ(found.rigid, known.rigid);
  double excess = 0;
  double product = 0;
  for (const solving::State& draw : found.draws) {
    excess += static_cast<double>(network.energy(draw.sites) - known.reference) / 100;
    product += draw.sites[pairs[0][0]] * draw.sites[pairs[0][1]] / 100.0;
  }
  EXPECT_NEAR(excess, known.mean_excess, (0.6 * std::sqrt(known.variance)) + 1e-9);
  EXPECT_NEAR(product, known.pair_correlations[0], 0.5);
  if (rate == only_ground_states) {
    EXPECT_TRUE(sum.lowest_levels(3, {}) == whole->lowest_levels(3, {}));
  }
}

TEST(GeneralSums, BlocksAndHeldSpinsAgreeWithTheTransferMatrix) {
  support::Random random(2);
  Workspace workspace;
  std::size_t followers = 0;
  for (unsigned trial = 0; trial < support::trials(60) && !HasFailure(); ++trial) {
    SCOPED_TRACE(trial);
    const Network network = trial % 4 < 3 ? support::random_network(12, Weights::ties, random)
                                          : support::obstructed_lattice(support::all_obstacles[trial / 4 % 4],
                                                                        7, 2, Weights::plus_minus, random);
    const std::unique_ptr<NetworkSum> sum = sum_in_blocks(network, false, workspace, followers);
    for (const double rate : {0.2, only_ground_states}) expect_same_sums(*sum, network, rate, random);
  }
  EXPECT_GE(followers, support::sanitized ? 0 : 10);
}

TEST(GeneralSums, BondsThatAreLeftOutAgreeWithTheTransferMatrix) {
  support::Random random(4);
  Workspace workspace;
  std::size_t left_out = 0;
  for (unsigned trial = 0; trial < support::trials(12) && !HasFailure(); ++trial) {
    const Network network =
        trial % 6 == 5
            ? support::random_network(12, Weights::ties, random)
            : support::obstructed_lattice(support::all_obstacles[trial % 6], support::sanitized ? 6 : 8, 2,
                                          trial % 4 == 0 ? Weights::ties : Weights::plus_minus, random);
    const std::unique_ptr<NetworkSum> sum = sum_in_blocks(network, true, workspace, left_out);
    for (const double rate : {0.0, 0.4, 5.0, 1e6, only_ground_states}) {
      SCOPED_TRACE(testing::Message() << "trial " << trial << ", rate " << rate);
      expect_same_sums(*sum, network, rate, random);
    }
  }
  EXPECT_GE(left_out, support::sanitized ? 1 : 6);
}

// The first tie is one that the ground states break, so that in the cold no draw without it would keep it.
TEST(GeneralSums, TiedDrawsFollowTheBoltzmannDistribution) {
  for (unsigned trial = 0; trial < support::trials(8); ++trial) {
    const Lattice lattice = {UnitCell::from_name("square"), 4, 3,
                             trial % 2 == 0 ? Boundary::open : Boundary::periodic};
    const Model model =
        Model::from_family({lattice, Disorder::from_string(trial < 4 ? "pm:0" : "pm:0.1")}, trial);
    std::vector<support::ListedState> states = support::list_states(model);
    const std::array<Tie, 2> ties = {{{{0, 10}, -states[0].spins[0] * states[0].spins[10]}, {{3, 5}, 1}}};
    std::erase_if(states, [&](const support::ListedState& state) {
      return state.spins[0] * state.spins[10] != ties[0].sign || state.spins[3] != state.spins[5];
    });
    const long double lowest = states[0].excess;
    for (support::ListedState& state : states) state.excess -= lowest;
    Workspace workspace;
    const double beta = trial % 4 < 2 ? 1.5 : only_ground_states;
    const Ensemble ensemble = {0, beta * model.instance().unit.to_double(), nullptr, ties};
    Question question;
    question.draws = support::sanitized ? 20 : 400;
    std::vector<Draw> draws;
    for (const solving::State& state : draw_tied(model.instance(), ensemble, question, workspace, {}))
      draws.push_back({state.sites, model.energy(state.sites, model.boundary()), model.boundary()});
    EXPECT_LT(support::chi_square_score(states, {states, beta}, draws), 4) << trial;
    question.draws = 3;
    EXPECT_EQ(draw_tied(model.instance(), ensemble, question, workspace, {})[2].sites, draws[2].spins);
  }
}

TEST(GeneralSums, RigidPairsMatchEnumeration) {
  support::Random random(5);
  std::array<unsigned, 2> seen{};
  for (unsigned trial = 0; trial < support::trials(60); ++trial) {
    const Lattice lattice = {UnitCell::from_name("square"), 3, 3,
                             trial % 2 == 0 ? Boundary::extended : Boundary::anti_x};
    const Model model = Model::from_family({lattice, Disorder::from_string("pm")}, trial);
    const std::vector<support::ListedState> states = support::list_states(model);
    Workspace workspace;
    const std::optional<model::Twist> twist = model::twist_of(lattice.boundary);
    const solving::State ground = solve_exactly(model.instance(), twist, workspace.solver, {});
    const SitePair pair = {0, support::random_between(1, 8, random)};
    const bool is_rigid =
        std::abs(support::Averages(states, only_ground_states).correlation(pair)) > 1 - 1e-9;
    EXPECT_EQ(is_rigid_pair(model.instance(), {twist, only_ground_states, &ground},
                            {pair, ground.sites[0] * ground.sites[pair[1]]}, {}),
              is_rigid)
        << trial;
    ++seen[is_rigid ? 1 : 0];
  }
  EXPECT_GE(std::ranges::min(seen), support::sanitized ? 0 : 5);
}

TEST(GeneralSums, AWideTorusWithDistantPinsTakesPfaffians) {
  if (support::sanitized) GTEST_SKIP() << "the smaller cases run the same code";
  const Model torus = Model::from_family({{UnitCell::from_name("square"), 32, 32, Boundary::periodic}, {}});
  ThermalOptions options;
  options.pairs = {{0, 528}};
  const ThermalRow unpinned = thermal(torus, std::array{4.0}, options).rows.at(0);
  Terms terms = torus.to_terms();
  terms.lattice.reset();
  terms.pins = {{0, 1}, {528, -1}};
  const Thermodynamics found = thermal(Model::from_terms(terms), std::array{4.0});
  EXPECT_EQ(found.method, "branching");
  EXPECT_NEAR(found.rows[0].log_z, unpinned.log_z + std::log((1 - unpinned.pair_correlations[0]) / 4), 1e-7);
}

TEST(GeneralSums, AWideLatticeWithAFewObstaclesTakesPfaffians) {
  if (support::sanitized) GTEST_SKIP() << "the smaller cases run the same code";
  support::Random random(3);
  const auto lattice_with = [&](support::Obstacle obstacle) {
    return Model::from_terms(
        support::terms_of(support::obstructed_lattice(obstacle, 40, 2, Weights::plus_minus, random)));
  };
  const Model crossed = lattice_with(support::Obstacle::diagonals);
  const Thermodynamics found = thermal(crossed, std::array{0.0, 50.0});
  EXPECT_EQ(found.method, "branching");
  EXPECT_NEAR(found.rows[0].log_z, 1600 * std::log(2), 1e-9);
  EXPECT_NEAR(*found.rows[1].energy, solve(crossed).energy.to_double(), 1e-9);

  const Family wide{{UnitCell::from_name("square"), 60, 60, Boundary::open}, {}, 1, Field::from_string("1")};
  EXPECT_THAT([&] { thermal(Model::from_family(wide), std::array{1.0}); },
              support::refused_with<UnsolvableError>("has width 60"));
}

}  // namespace
}  // namespace kasteleyn::sums
