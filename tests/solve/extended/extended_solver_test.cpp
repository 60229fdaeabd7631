#include "solve/extended/extended_solver.hpp"

#include <gtest/gtest.h>

#include "solve/extended/proof.hpp"
#include "solve/lattices.hpp"
#include "support/effort.hpp"

namespace kasteleyn::solving {
namespace {

using support::Weights;

State certified_state(const Model& model, unsigned threads) {
  State state;
  ExtendedSolver().solve(model.instance().graph, model.instance().couplings, state, {threads, {}, {}}, true);
  return state;
}

TEST(ExtendedSolver, ListsTheSameDualSolutionOfAMillionTerminalsOnSeveralWorkers) {
  if (support::sanitized) GTEST_SKIP() << "too large";
  support::Random random(1);
  const Model model = support::random_model(support::lattice_of("square", 1500, 1500, Boundary::extended),
                                            Weights::continuous, random);
  ExtendedSolver solver;
  State state;
  solver.solve(model.instance().graph, model.instance().couplings, state, {3, {}, {}}, true);
  EXPECT_TRUE(state.is_certified());
  EXPECT_TRUE(solver.dual_solution(1) == solver.dual_solution(3));
}

TEST(ExtendedSolverThreads, GiveTheSameCertifiedSpinsOnAGridWithStrips) {
  support::Random random(1);
  const std::array kinds = {Weights::continuous, Weights::plus_minus, Weights::full_32,
                            Weights::ferromagnetic};
  for (unsigned trial = 0; trial < (support::sanitized ? 2 : kinds.size()); ++trial) {
    const Boundary boundary = support::matching_boundaries[trial % support::matching_boundaries.size()];
    const Model model = support::random_model(support::lattice_of("square", 301 + trial, 450, boundary),
                                              kinds[trial], random);
    const State one = certified_state(model, 1);
    const State several = certified_state(model, 2 + trial);
    EXPECT_TRUE(several.is_certified() && several.is_optimal()) << trial;
    EXPECT_TRUE(one.energy == several.energy && one.sites == several.sites) << trial;
  }
}

// Every plaquette is frustrated but for a few, so roots are left far from their
// partners, and the forest has to match them.
TEST(ExtendedSolverThreads, CertifyDenseFrustrationWithEqualOrNearlyEqualCouplings) {
  support::Random random(3);
  for (unsigned trial = 0; trial < (support::sanitized ? 3 : 13); ++trial) {
    const std::uint32_t side = support::sanitized ? 40 : trial == 12 ? 400 : 30 + (9 * trial);
    const Boundary boundary = support::matching_boundaries[trial % support::matching_boundaries.size()];
    constexpr std::array disorders = {"pm:0.99", "gaussian:-1,0.001", "pm:1", "pm:0.95"};
    const Model model = Model::from_family({{UnitCell::from_name("triangular"), side, side + 1, boundary},
                                            Disorder::from_string(disorders[trial % 4])},
                                           random());
    const State one = certified_state(model, 1);
    EXPECT_TRUE(one.is_certified() && one.sites == certified_state(model, 3).sites) << trial;
  }
}

/// The same graph, but not known to be a lattice, so that no radii are guessed for it.
std::shared_ptr<const model::Graph> without_lattice(const model::Graph& graph) {
  model::Rotation rotation(2 * graph.bond_count());
  for (model::Dart dart = 0; dart < rotation.size(); ++dart) rotation[dart] = graph.next_round_site(dart);
  const std::vector<model::Bond> bonds(graph.stored_bonds().begin(), graph.stored_bonds().end());
  return std::make_shared<const model::Graph>(graph.site_count(), graph.face_count(), bonds, rotation,
                                              graph.is_torus());
}

// The rim forces paths across the whole lattice. Without a guess, the engine starts again from extrapolated
// radii.
TEST(ExtendedSolver, CertifiesAnOpenTriangularAntiferromagnetInEachWidth) {
  const std::uint32_t side = support::sanitized ? 80 : 120;
  const Model model = Model::from_family({{UnitCell::from_name("triangular"), side, side, Boundary::open},
                                          Disorder::from_string("gaussian:-1,0.005")});
  const model::Instance& instance = model.instance();
  const State narrow = certified_state(model, 1);
  EXPECT_TRUE(narrow.is_certified());
  for (const unsigned shift : {0, 33, 75}) {
    std::vector<Int128> couplings(instance.graph->bond_count());
    for (model::BondId id = 0; id < couplings.size(); ++id)
      couplings[id] = model::coupling_at(instance.couplings, id) * (Int128{1} << shift);
    for (const auto& graph : {instance.graph, without_lattice(*instance.graph)}) {
      State wide;
      ExtendedSolver().solve(graph, couplings, wide, {}, true);
      EXPECT_TRUE(wide.is_certified() && wide.energy == narrow.energy * (Int128{1} << shift));
    }
  }
}

// Its trees reach the outer face, which ends the forest early.
TEST(ExtendedSolver, CertifiesAnOpenStripOfATriangularAntiferromagnet) {
  const Model model = Model::from_family({{UnitCell::from_name("triangular"), 16, 400, Boundary::open},
                                          Disorder::from_string("gaussian:-1,0.05")});
  State state;
  ExtendedSolver().solve(without_lattice(*model.instance().graph), model.instance().couplings, state, {},
                         true);
  EXPECT_TRUE(state.is_certified());
}

TEST(ExtendedSolver, AssignsTheSameSpinsWhetherOrNotItKnowsTheLattice) {
  support::Random random(4);
  for (unsigned trial = 0; trial < support::trials(600); ++trial) {
    const Model model = support::random_lattice_model(6, random);
    const model::Instance& instance = model.instance();
    if (instance.graph->grid()) continue;
    State plain;
    ExtendedSolver().solve(without_lattice(*instance.graph), instance.couplings, plain);
    const State known = certified_state(model, 1);
    ASSERT_TRUE(known.sites == plain.sites && known.twist == plain.twist && known.energy == plain.energy)
        << trial;
  }
}

TEST(ExtendedSolver, AStopDuringTheCheckLeavesTheStateOptimal) {
  const Model model =
      Model::from_family({{UnitCell::from_name("square"), 400, 400}, Disorder::from_string("pm:0")});
  double fraction = 0;
  const base::Control control = {1, [&] { return fraction >= 0.7; }, [&](double done) { fraction = done; }};
  State state;
  ExtendedSolver().solve(model.instance().graph, model.instance().couplings, state, control, true);
  EXPECT_TRUE(state.is_optimal() && !state.is_certified());
}

TEST(ExtendedSolver, WidensItsArithmeticWhenARadiusOutgrowsIt) {
  // A line of negative bonds half way round leaves two frustrated plaquettes, far apart.
  constexpr std::int32_t strength = 100'000'000;
  const model::SquareGrid grid = {.width = 60, .height = 60, .wraps_x = true, .wraps_y = true};
  std::vector<std::int32_t> couplings(grid.bond_count(), strength);
  for (std::uint32_t y = 0; y < 25; ++y) couplings[grid.right_bond(7, y)] = -strength;
  State state;
  ExtendedSolver().solve(std::make_shared<const model::Graph>(grid), couplings, state, {}, true);
  EXPECT_TRUE(state.is_certified() &&
              state.energy == Int128{strength} * ((2 * 25) - Int128{grid.bond_count()}));
}

TEST(ExtendedSolver, ItsDualSolutionOutlivesIt) {
  support::Random random(2);
  for (const Weights weights : support::all_weights) {
    for (const char* const lattice : {"square", "triangular"}) {
      const Model model =
          support::random_model(support::lattice_of(lattice, 9, 7, Boundary::extended), weights, random);
      const model::Instance& instance = model.instance();
      std::optional<ExtendedSolver> solver(std::in_place);
      State state;
      solver->solve(instance.graph, instance.couplings, state);
      const tjoin::Certificate kept = solver->dual_solution();
      const auto dual = [&kept] { return tjoin::Certificate(kept); };
      model::BondSet broken = solver->broken();
      solver.reset();
      EXPECT_TRUE(check_proof(*instance.graph, instance.couplings, broken, dual));
      broken[0] ^= 1;
      EXPECT_THROW(static_cast<void>(check_proof(*instance.graph, instance.couplings, broken, dual)),
                   std::logic_error);
    }
  }
  EXPECT_THROW(std::ignore = ExtendedSolver().dual_solution(), std::logic_error);
}

}  // namespace
}  // namespace kasteleyn::solving
