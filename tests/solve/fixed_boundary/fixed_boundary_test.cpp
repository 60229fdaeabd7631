#include "solve/fixed_boundary/fixed_boundary.hpp"

#include <gtest/gtest.h>

#include <thread>
#include <utility>

#include "kasteleyn/boundaries.hpp"
#include "kasteleyn/error.hpp"
#include "solve/extended/extended_solver.hpp"
#include "solve/fixed_boundary/samples.hpp"
#include "solve/fixed_boundary/transfer_matrix.hpp"
#include "solve/fixed_boundary/windowing.hpp"
#include "solve/fixed_boundary/zero_energy_wall.hpp"
#include "support/effort.hpp"
#include "support/enumeration.hpp"

namespace kasteleyn::solving {
namespace {

using support::sample_of;
using Proof = Strategy::Proof;

constexpr std::array<model::Twist, 4> all_twists = {0, 1, 2, 3};

constexpr Strategy only(Proof proof) {
  return {.windowing = false, .zero_energy_wall = false, .proof = proof};
}

constexpr std::array strategies = {Strategy{}, only(Proof::rigidity), only(Proof::cover),
                                   only(Proof::cylinder), only(Proof::rigidity_beside_cover)};

std::vector<State> search(const model::Instance& instance, std::span<const model::Twist> wanted,
                          const Strategy& strategy, const base::Control& control = {}) {
  State extended;
  ExtendedSolver().solve(instance.graph, instance.couplings, extended);
  return solve_twists(instance, extended, wanted, {control, {}}, strategy);
}

SolveOptions within_steps(int most) {
  SolveOptions options;
  options.should_stop = [left = most]() mutable { return left-- <= 0; };
  return options;
}

testing::AssertionResult encloses(const model::Instance& instance, const State& state, model::Twist twist,
                                  Int128 optimum) {
  if (state.twist != twist) return testing::AssertionFailure() << "the twist is wrong";
  if (state.energy != support::state_energy(*instance.graph, instance.couplings, state.sites, twist)) {
    return testing::AssertionFailure() << "the energy is not that of the spins";
  }
  if (state.lower_bound > optimum) return testing::AssertionFailure() << "the bound is above the optimum";
  if (state.energy < optimum) return testing::AssertionFailure() << "the energy is below the optimum";
  return testing::AssertionSuccess();
}

/// Each twist alone, and the four together.
void expect_optimal(const model::Instance& instance, std::span<const Strategy> ways) {
  const std::vector<State> together = search(instance, all_twists, {});
  for (const model::Twist twist : all_twists) {
    const Int128 optimum = support::transfer_matrix(*instance.graph, instance.couplings, twist).value();
    std::vector<State> states = {together[twist]};
    for (const Strategy& way : ways) states.push_back(search(instance, std::array{twist}, way).front());
    for (std::size_t k = 0; k < states.size(); ++k) {
      EXPECT_TRUE(encloses(instance, states[k], twist, optimum)) << "twist " << int{twist} << ", way " << k;
      EXPECT_TRUE(states[k].is_optimal());
    }
  }
}

/// A torus of rows, with rungs and diagonals missing at random and a few spins that hang by one bond.
Model irregular_torus(support::Weights weights, support::Random& random) {
  constexpr std::uint32_t width = 3;
  const std::uint32_t height = support::random_between(3, 5, random);
  enum Slot : std::uint8_t { east, south_east, south, pendant, west, north_west, north, slot_count };
  std::vector<std::array<std::optional<std::uint32_t>, slot_count>> round(width * height);
  Terms terms;
  const auto join = [&](std::uint32_t i, Slot at_i, std::uint32_t j, Slot at_j) {
    round[i][at_i] = round[j][at_j] = static_cast<std::uint32_t>(terms.terms.size());
    terms.terms.push_back({i, j, Number::from_integer(support::random_coupling(weights, random))});
  };
  for (std::uint32_t site = 0; site < width * height; ++site) {
    const auto shifted = [&](std::uint32_t dx, std::uint32_t dy) {
      return ((((site / width) + dy) % height) * width) + ((site + dx) % width);
    };
    join(site, east, shifted(1, 0), west);
    if (site % width == 0 || random() % 3 != 0) join(site, south, shifted(0, 1), north);
    if (random() % 3 == 0) join(site, south_east, shifted(1, 1), north_west);
    if (round.size() < (width * height) + 2 && random() % 8 == 0) {
      round.emplace_back();
      join(site, pendant, static_cast<std::uint32_t>(round.size() - 1), east);
    }
  }
  terms.spin_count = static_cast<std::uint32_t>(round.size());
  Embedding embedding(round.size());
  for (std::size_t spin = 0; spin < round.size(); ++spin) {
    for (const auto& term : round[spin]) {
      if (term) embedding[spin].push_back(*term);
    }
  }
  return Model::from_embedding(terms, embedding);
}

TEST(TransferMatrix, AgreesWithEnumeration) {
  support::Random random(1);
  for (unsigned trial = 0; trial < support::trials(200); ++trial) {
    const Model model = support::small_sample(trial, Boundary::periodic, random);
    const model::Instance& instance = model.instance();
    if (model.spin_count() > 12) continue;
    const auto least = support::enumerate_twists(*instance.graph, instance.couplings);
    for (const model::Twist twist : all_twists) {
      ASSERT_TRUE(support::transfer_matrix(*instance.graph, instance.couplings, twist) == least[twist]);
    }
  }
}

TEST(FixedBoundary, EveryStrategyAgreesWithTheTransferMatrixOnSmallTori) {
  support::Random random(2);
  for (unsigned trial = 0; trial < support::trials(1200) && !HasFailure(); ++trial) {
    SCOPED_TRACE(trial);
    expect_optimal(support::small_sample(trial, Boundary::periodic, random).instance(), strategies);
  }
}

TEST(FixedBoundary, AgreesWithTheTransferMatrixOnExplicitEmbeddings) {
  support::Random random(4);
  for (unsigned trial = 0; trial < support::trials(200) && !HasFailure(); ++trial) {
    SCOPED_TRACE(trial);
    const Model model = irregular_torus(support::all_weights[trial % support::all_weights.size()], random);
    ASSERT_TRUE(model.instance().graph->is_torus());
    expect_optimal(model.instance(), strategies);
  }
}

TEST(FixedBoundary, AgreesWithTheTransferMatrixOnWiderTori) {
  for (const char* disorder : {"gaussian", "pm", "pm:0.08", "gaussian:1,1"}) {
    for (unsigned index = 0; index < support::trials(6); ++index) {
      SCOPED_TRACE(testing::Message() << disorder << " " << index);
      expect_optimal(sample_of("square", 6, 7 + (index % 3), Boundary::periodic, disorder, index).instance(),
                     std::span(strategies).first(2));
    }
  }
}

TEST(FixedBoundary, AgreesWithTheTransferMatrixOnTheLargestCouplings) {
  for (unsigned trial = 0; trial < support::trials(40) && !HasFailure(); ++trial) {
    SCOPED_TRACE(trial);
    model::Instance instance =
        sample_of("square", 4, 5, Boundary::periodic, trial % 4 < 2 ? "pm:0.1" : "pm", trial).instance();
    const model::BondId bonds = instance.graph->bond_count();
    // Four copies of the lattice just fit the engine's integers at half the limit.
    const Int128 largest = ((model::max_total_coupling >> (trial % 2)) - 1) / bonds;
    std::vector<Int128> couplings(bonds);
    for (model::BondId id = 0; id < bonds; ++id) {
      couplings[id] = model::coupling_at(instance.couplings, id) * (largest - id);
    }
    instance.couplings = couplings;
    expect_optimal(instance, strategies);
  }
}

TEST(FixedBoundary, TheProofFindsWhatTheHeuristicDoesOnLargerTori) {
  for (unsigned trial = 0; trial < support::trials(24); ++trial) {
    const Model model = sample_of(support::lattice_names[trial % 4], 14, 13, Boundary::periodic,
                                  trial % 8 < 4 ? "gaussian" : "pm", trial);
    const std::vector<State> usual = search(model.instance(), all_twists, strategies[0]);
    for (const model::Twist twist : all_twists) {
      const State bare = search(model.instance(), std::array{twist}, strategies[1]).front();
      EXPECT_TRUE(encloses(model.instance(), bare, twist, usual[twist].energy)) << trial;
      EXPECT_TRUE(bare.is_optimal() && usual[twist].is_optimal());
    }
  }
}

TEST(FixedBoundary, TheThreeProofsAgreeOnWeakFerromagnets) {
  for (unsigned trial = 0; trial < support::trials(60); ++trial) {
    const Model model = sample_of(support::lattice_names[trial % 2], 10, 11, Boundary::periodic,
                                  trial % 4 < 2 ? "gaussian:1.3,1" : "pm:0.07", trial);
    const std::array twist = {all_twists[1 + (trial % 3)]};
    const State rigid = search(model.instance(), twist, strategies[1]).front();
    const State covered = search(model.instance(), twist, strategies[2]).front();
    EXPECT_TRUE(encloses(model.instance(), covered, twist[0], rigid.energy)) << trial;
    const State cut = search(model.instance(), twist, strategies[3]).front();
    EXPECT_TRUE(encloses(model.instance(), cut, twist[0], rigid.energy)) << trial;
    EXPECT_TRUE(rigid.is_optimal() && covered.is_optimal() && cut.is_optimal());
  }
}

TEST(FixedBoundary, TheZeroEnergyWallIsFoundJustWhereRigidityFindsOne) {
  support::Random random(5);
  std::array<unsigned, 2> outcomes = {};
  for (unsigned trial = 0; trial < support::trials(400); ++trial) {
    SCOPED_TRACE(trial);
    const Model model = sample_of(support::lattice_names[trial % 4], 3 + (trial % 11), 3 + (trial % 13),
                                  Boundary::periodic, trial % 3 == 0 ? "pm:0.8" : "pm", trial);
    model::Instance instance = model.instance();
    for (std::int32_t& coupling : std::get<0>(instance.couplings))
      coupling *= trial % 5 < 2 && random() % 4 == 0 ? static_cast<std::int32_t>(2 * (trial % 5)) : 1;
    const Torus torus(*instance.graph);
    Relaxation relaxation(*instance.graph, instance.couplings);
    relaxation.solve();
    SearchContext context(torus, relaxation);
    const model::Twist twist = context.root.twist ^ (1 + (trial / 4 % 3));
    offer_any_state(context, twist);
    settle_zero_energy_wall(context, twist, 1e9, [] { return true; });

    const State best = search(instance, std::array{twist}, only(Proof::rigidity)).front();
    const bool exists = best.energy == (2 * context.root.cost) - context.incumbents.total_strength();
    EXPECT_EQ(context.incumbents.best(twist).cost == context.root.cost, exists);
    EXPECT_EQ(context.incumbents.lower_bound(twist) > context.root.cost, !exists);
    ++outcomes[exists ? 1 : 0];
  }
  EXPECT_GT(std::ranges::min(outcomes), support::trials(400) / 8);
}

// With no room for tables, a sample is settled only if the dual solutions leave nothing to decide.
TEST(FixedBoundary, MoreDualSolutionsNarrowTheQuestionOfAZeroEnergyWall) {
  support::Random random(6);
  unsigned settled = 0;
  for (unsigned trial = 0; trial < support::trials(300); ++trial) {
    SCOPED_TRACE(trial);
    model::Instance instance =
        sample_of(support::lattice_names[trial % 4], 12, 13, Boundary::periodic, "pm", trial).instance();
    for (std::int32_t& coupling : std::get<0>(instance.couplings))
      coupling *= trial % 3 == 0 && random() % 16 == 0 ? 0 : 1;
    const Torus torus(*instance.graph);
    Relaxation relaxation(*instance.graph, instance.couplings);
    for (model::BondId bond = 0; bond < (trial % 2) * 40; bond += 8) relaxation.fix(bond, random() % 2 == 0);
    ASSERT_TRUE(relaxation.solve());
    const auto has_free_wall = [&](double most_entries) -> std::optional<bool> {
      SearchContext context(torus, relaxation);
      const model::Twist twist = context.root.twist ^ (1 + (trial / 4 % 3));
      offer_any_state(context, twist);
      settle_zero_energy_wall(context, twist, most_entries, [] { return true; });
      if (context.incumbents.lower_bound(twist) > context.root.cost) return false;
      return context.incumbents.best(twist).cost == context.root.cost ? std::optional(true) : std::nullopt;
    };
    const std::optional<bool> narrowed = has_free_wall(0);
    if (!narrowed) continue;
    ++settled;
    EXPECT_EQ(narrowed, has_free_wall(1e9));
  }
  EXPECT_GT(settled, support::sanitized ? 0U : 142U);  // One dual solution settles 132.
}

TEST(FixedBoundary, TheFrameOfAGridIsAsShortAsASearchFinds) {
  for (std::uint32_t trial = 0; trial < 25; ++trial) {
    SCOPED_TRACE(trial);
    const Model model =
        sample_of("square", 2 + (trial % 5), 2 + (trial / 5), Boundary::periodic, "pm", trial);
    const model::Graph& graph = *model.instance().graph;
    const Torus torus(graph);
    LoopFinder loops(torus);
    const model::SiteId root = (7 * trial) % graph.site_count();
    const std::vector<LoopFinder::Penalty> penalties(graph.bond_count(), 1);
    Windings allowed = {false, true, true, true};
    for (const WindingLoop& side : loops.frame_at(root)) {
      EXPECT_EQ(side.bonds.size(), loops.find(root, allowed, penalties).bonds.size());
      model::SiteId site = side.first_site;
      model::Twist seams = 0;
      for (const model::BondId id : side.bonds) {
        EXPECT_EQ(std::exchange(site, graph.bond(id).to), graph.bond(id).from);
        seams ^= graph.bond(id).seams;
      }
      EXPECT_TRUE(site == root && seams == side.seams && std::exchange(allowed[seams], false));
    }
  }
}

// Its flexible bonds percolate, so that the search by rigidity takes thousands of steps.
TEST(FixedBoundary, AHighlyDegenerateSampleIsProvenInFewSteps) {
  if (support::sanitized) GTEST_SKIP() << "too large";
  const Model model = sample_of("square", 100, 100, Boundary::periodic, "pm", 398);
  EXPECT_EQ(solve(model, within_steps(200)).status, Status::optimal);
}

TEST(FixedBoundary, ASearchCutShortEnclosesTheOptimum) {
  support::Random random(3);
  unsigned unproven = 0;
  for (unsigned trial = 0; trial < support::trials(1000); ++trial) {
    const Model model = support::small_sample(trial, Boundary::periodic, random);
    const model::Instance& instance = model.instance();
    base::Control control;
    control.should_stop = [left = static_cast<int>(random() % 30)]() mutable { return left-- <= 0; };
    const std::vector<State> states =
        search(instance, all_twists, strategies[trial % strategies.size()], control);
    for (const model::Twist twist : all_twists) {
      const Int128 optimum = support::transfer_matrix(*instance.graph, instance.couplings, twist).value();
      ASSERT_TRUE(encloses(instance, states[twist], twist, optimum)) << trial;
      unproven += states[twist].energy > optimum ? 1 : 0;
    }
  }
  EXPECT_GT(unproven, support::trials(100));
}

TEST(FixedBoundary, AFerromagnetTakesTheShortestWall) {
  const auto results =
      solve_all_boundaries(sample_of("square", 30, 11, Boundary::extended, "pm:0"), within_steps(30));
  const std::array<int, 4> wall_lengths = {0, 11, 30, 41};
  for (const model::Twist twist : all_twists) {
    EXPECT_EQ(results[twist].boundary, model::boundary_of(twist));
    EXPECT_EQ(results[twist].status, Status::optimal);
    EXPECT_EQ(results[twist].energy.to_double(), -660 + (2 * wall_lengths[twist]));
  }
}

TEST(FixedBoundary, StiffSamplesAreProvenInFewSteps) {
  for (unsigned index = 0; index < support::trials(4); ++index) {
    const Model model =
        sample_of(support::lattice_names[index], 24, 24, Boundary::periodic, "pm:0.03", index);
    for (const Result& result : solve_all_boundaries(model, within_steps(500))) {
      EXPECT_EQ(result.status, Status::optimal) << index;
      EXPECT_TRUE(result.energy == model.energy(result.spins, result.boundary));
    }
  }
}

TEST(FixedBoundary, LongStripsAreProvenInFewSteps) {
  for (unsigned index = 0; index < support::trials(8); ++index) {
    const Model model = sample_of("square", support::sanitized ? 4 : 6, support::sanitized ? 40 : 300,
                                  Boundary::periodic, index % 2 == 0 ? "gaussian" : "pm", index);
    int steps_left = 2000;
    const base::Control control = {1, [&] { return --steps_left < 0; }, {}};
    const std::array twist = {all_twists[index % 4]};
    const State state = search(model.instance(), twist, {}, control).front();
    SolveOptions by_transfer;
    by_transfer.method = Method::transfer;
    EXPECT_TRUE(state.is_optimal()) << index;
    EXPECT_EQ(model.instance().to_lower_bound(state.energy),
              solve(model.with_boundary(model::boundary_of(twist[0])), by_transfer).energy);
  }
}

TEST(FixedBoundary, AStiffSampleSoonHasMostOfItsWallInTheBound) {
  const Model model = sample_of("square", 48, 48, Boundary::anti_x, "pm:0.04");
  const double without_wall = solve(model.with_boundary(Boundary::extended)).energy.to_double();
  const Result early = solve(model, within_steps(20));
  const Result proven = solve(model);
  EXPECT_TRUE(early.lower_bound <= proven.energy);
  EXPECT_GT(early.lower_bound.to_double() - without_wall, (proven.energy.to_double() - without_wall) / 2);
}

TEST(FixedBoundary, SolveGivesTheBoundaryThatIsAskedOnAnyNumberOfThreads) {
  const Model model = sample_of("square", 20, 18, Boundary::extended, "gaussian");
  const auto together = solve_all_boundaries(model);
  EXPECT_TRUE(solve(model).energy == std::ranges::min(together, {}, &Result::energy).energy);
  SolveOptions threaded;
  threaded.threads = 3;
  for (const Result& expected : together) {
    const Result alone = solve(model.with_boundary(expected.boundary));
    EXPECT_EQ(alone.boundary, expected.boundary);
    EXPECT_EQ(alone.status, Status::optimal);
    EXPECT_TRUE(alone.energy == expected.energy);
    EXPECT_EQ(alone.spins, solve(model.with_boundary(expected.boundary), threaded).spins);
  }
}

TEST(FixedBoundary, TwoProofsSideBySideGiveTheSameStateOnAnyNumberOfThreads) {
  for (unsigned trial = 0; trial < support::trials(16); ++trial) {
    const Model model =
        sample_of("square", 14, 12, Boundary::periodic, trial % 2 == 0 ? "gaussian:1.1,1" : "pm:0.09", trial);
    const std::vector<State> usual = search(model.instance(), all_twists, strategies[0]);
    const std::vector<State> one = search(model.instance(), all_twists, strategies[4]);
    const std::vector<State> two = search(model.instance(), all_twists, strategies[4], {2, {}, {}});
    for (const model::Twist twist : all_twists) {
      EXPECT_TRUE(two[twist].is_optimal() && two[twist].energy == usual[twist].energy) << trial;
      EXPECT_EQ(two[twist].sites, one[twist].sites) << trial;
    }
  }
}

TEST(FixedBoundary, NoTimeStillGivesAStateOfTheBoundary) {
  const Model model = sample_of("square", 16, 16, Boundary::anti_xy, "pm:0.02");
  SolveOptions options;
  options.time_limit = 0;
  const Result result = solve(model, options);
  EXPECT_EQ(result.status, Status::bounded);
  EXPECT_EQ(result.boundary, Boundary::anti_xy);
  EXPECT_TRUE(result.energy == model.energy(result.spins, Boundary::anti_xy));
  EXPECT_TRUE(result.lower_bound <= solve(model).energy);
}

TEST(FixedBoundary, ALongSearchReportsEnergiesThatEncloseTheOptimum) {
  const Model model = sample_of("square", 24, 24, Boundary::anti_x, "pm:0.03");
  std::optional<Progress> report;
  SolveOptions options;
  options.on_progress = [&](const Progress& progress) {
    if (progress.best_energy) report = progress;
  };
  options.should_stop = [&] {
    if (!report) std::this_thread::sleep_for(std::chrono::milliseconds(100));
    return false;
  };
  const Result result = solve(model, options);
  ASSERT_TRUE(report);
  EXPECT_TRUE(report->lower_bound.value() <= result.energy && result.energy <= report->best_energy.value());
}

TEST(FixedBoundary, IsCertifiedJustWhenItTiesWithTheExtendedGroundState) {
  SolveOptions options;
  options.certify = true;
  std::array<unsigned, 2> seen = {};
  for (unsigned index = 0; index < 40; ++index) {
    const Model torus = sample_of(index % 2 == 0 ? "square" : "triangular", 3 + (index % 4), 3,
                                  Boundary::extended, "pm", index);
    const Result extended = solve(torus);
    for (const Result& result : solve_all_boundaries(torus, options)) {
      const bool ties = result.energy == extended.energy;
      if (result.boundary != extended.boundary) ++seen[ties];
      EXPECT_EQ(result.certified, ties) << index;
      EXPECT_EQ(solve(torus.with_boundary(result.boundary), options).certified, ties) << index;
      EXPECT_FALSE(solve(torus.with_boundary(result.boundary)).certified) << index;
    }
    const DomainWall wall = find_domain_wall(torus, options);
    EXPECT_EQ(wall.periodic.certified, wall.periodic.energy == extended.energy) << index;
    EXPECT_EQ(wall.antiperiodic.certified, wall.antiperiodic.energy == extended.energy) << index;
  }
  EXPECT_TRUE(seen[0] > 0 && seen[1] > 0);
}

TEST(FixedBoundary, AllFourNeedATorusAndTheEngine) {
  EXPECT_THROW(solve_all_boundaries(sample_of("square", 4, 4, Boundary::cylinder, "pm")), InputError);
  SolveOptions options;
  options.method = Method::city;
  EXPECT_THROW(solve_all_boundaries(sample_of("square", 4, 4, Boundary::periodic, "pm"), options),
               InputError);
}

}  // namespace
}  // namespace kasteleyn::solving
