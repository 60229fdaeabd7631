#include "solve/extended/coarse_to_fine.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "solve/extended/dual_graph.hpp"
#include "solve/extended/extended_solver.hpp"
#include "solve/lattices.hpp"
#include "solve/state/frustration.hpp"
#include "support/effort.hpp"
#include "tjoin/driver/engine.hpp"
#include "tjoin/graph/stored_graph.hpp"
#include "tjoin/regions/dual_tree.hpp"

namespace kasteleyn::solving {
namespace {

Model antiferromagnet(const Lattice& lattice, const char* disorder, std::uint64_t seed = 1) {
  return Model::from_family({lattice, Disorder::from_string(disorder)}, seed);
}

/// For each face, or empty.
std::vector<float> guessed_radii(const Model& model, const base::Control& control = {}) {
  const model::Graph& graph = *model.instance().graph;
  const auto layout = dual_layout(graph);
  std::vector<std::uint8_t> is_terminal(layout->node_count());
  for (model::BondId id = 0; id < graph.bond_count(); ++id) {
    if (model::coupling_at(model.instance().couplings, id) >= 0) continue;
    for (const model::FaceId face : {graph.bond(id).left, graph.bond(id).right})
      is_terminal[layout->node_of(face)] ^= 1;
  }
  const std::vector<float> by_node =
      CoarseToFine(graph, *layout).guess(model.instance().couplings, is_terminal, control);
  std::vector<float> by_face(by_node.empty() ? 0 : graph.face_count());
  for (model::FaceId face = 0; face < by_face.size(); ++face) by_face[face] = by_node[layout->node_of(face)];
  return by_face;
}

/// Of the guess from the optimal radii, on average and in standard deviations of a coupling's length.
double mean_error(const Model& model, double deviation) {
  const model::Instance& instance = model.instance();
  ExtendedSolver solver;
  State state;
  solver.solve(instance.graph, instance.couplings, state, {}, true);
  const tjoin::Certificate optimum = solver.dual_solution();
  const std::vector<float> guess = guessed_radii(model);
  double sum = 0;
  for (model::FaceId face = 0; face < guess.size(); ++face)
    sum += std::abs(guess[face] - static_cast<double>(optimum.points[face].depth));
  return sum / static_cast<double>(guess.size()) / (2 * deviation / instance.unit.to_double());
}

TEST(Sheet, TrendRecoversAPolynomialFromUnderNoise) {
  const auto sheet_from = [](SheetSize size, float noise) {
    Sheet<float> sheet = {size, {}};
    for (std::uint32_t row = 0; row < size.height; ++row) {
      for (std::uint32_t column = 0; column < size.width; ++column) {
        const double x = (column + 0.5) / size.width;
        const double y = (row + 0.5) / size.height;
        sheet.values.push_back(static_cast<float>(1 + x - (3 * x * y * y)) +
                               ((row + column) % 2 == 0 ? noise : -noise));
      }
    }
    return sheet;
  };
  const Sheet<float> trend = trend_of(sheet_from({40, 64}, 0.1F), {101, 33});
  const Sheet<float> expected = sheet_from({101, 33}, 0);
  ASSERT_EQ(trend.values.size(), expected.values.size());
  for (std::size_t cell = 0; cell < trend.values.size(); ++cell)
    ASSERT_NEAR(trend.values[cell], expected.values[cell], 0.005) << cell;
}

// Even radii would be off by over 20 standard deviations.
TEST(CoarseToFine, GuessesTheTiltWithinAFewStandardDeviations) {
  for (const Boundary boundary : {Boundary::open, Boundary::cylinder}) {
    const Lattice lattice = support::lattice_of("triangular", 70, 85, boundary);
    EXPECT_LT(mean_error(antiferromagnet(lattice, "gaussian:-1,0.01"), 0.01), 3);
  }
}

// Where no path crosses, any steep tilt is optimal. The guess has one, and the engine alone tilts by about
// 1%.
TEST(CoarseToFine, IsWhereTheSolverStarts) {
  const Model model =
      antiferromagnet(support::lattice_of("triangular", 30, 30, Boundary::open), "gaussian:-1,0.0001");
  const model::Instance& instance = model.instance();
  ExtendedSolver solver;
  State state;
  solver.solve(instance.graph, instance.couplings, state);
  const tjoin::Certificate optimum = solver.dual_solution();
  model::FaceId tilted = 0;
  for (model::FaceId face = 0; face < optimum.points.size(); ++face)
    tilted +=
        std::abs((static_cast<double>(optimum.points[face].depth) * instance.unit.to_double()) - 1) > 0.1 ? 1
                                                                                                          : 0;
  EXPECT_GT(tilted, instance.graph->face_count() / 4);
}

TEST(CoarseToFine, LeavesOtherSamplesAlone) {
  const Lattice open = support::lattice_of("triangular", 30, 30, Boundary::open);
  EXPECT_FALSE(guessed_radii(antiferromagnet(open, "gaussian:-1,0.01")).empty());
  for (const char* const disorder : {"gaussian", "gaussian:1,0.01", "gaussian:-1,0.2", "pm:1"})
    EXPECT_TRUE(guessed_radii(antiferromagnet(open, disorder)).empty()) << disorder;
  for (const Lattice& lattice : {support::lattice_of("triangular", 30, 30, Boundary::extended),
                                 support::lattice_of("triangular", 5, 30, Boundary::open),
                                 support::lattice_of("kagome", 30, 30, Boundary::open)})
    EXPECT_TRUE(guessed_radii(antiferromagnet(lattice, "gaussian:-1,0.01")).empty());

  const Model regular = antiferromagnet(open, "pm:1");
  std::vector<std::int32_t> one_differs(regular.instance().graph->bond_count(), -100);
  one_differs[500] = -101;
  EXPECT_TRUE(guessed_radii(support::with_couplings(regular, one_differs)).empty());

  // The spread is narrow, but not the deviations.
  std::vector<std::int32_t> outliers(one_differs.size());
  for (std::size_t id = 0; id < outliers.size(); ++id)
    outliers[id] = (id % 50 == 0 ? -500 : -1000) - (id % 7);
  EXPECT_TRUE(guessed_radii(support::with_couplings(regular, outliers)).empty());
}

TEST(CoarseToFine, GivesUpWhenStopped) {
  const Model model =
      antiferromagnet(support::lattice_of("triangular", 30, 30, Boundary::open), "gaussian:-1,0.01");
  for (const unsigned patience : {0, 1}) {
    unsigned asked = 0;
    EXPECT_TRUE(guessed_radii(model, {1, [&] { return asked++ >= patience; }, {}}).empty());
  }
}

TEST(CoarseToFine, TheEngineDropsAGuessWithTheOppositeTilt) {
  using Stored = tjoin::StoredGraph<std::uint32_t>;
  const Model model =
      antiferromagnet(support::lattice_of("triangular", 50, 50, Boundary::open), "gaussian:-1,0.01");
  const model::Graph& graph = *model.instance().graph;
  Stored dual;
  dual.reset(dual_layout(graph));
  for (model::BondId id = 0; id < graph.bond_count(); ++id)
    dual.set_length(id, tjoin::length_of<std::uint32_t>(model::coupling_at(model.instance().couplings, id)));
  const std::vector<std::uint8_t> frustrated = frustrated_faces(graph, model.instance().couplings);
  const std::vector<float> good = guessed_radii(model);
  std::vector<std::uint8_t> is_terminal(dual.node_count());
  std::vector<std::uint32_t> opposite(dual.node_count());
  for (model::FaceId face = 0; face < graph.face_count(); ++face) {
    const tjoin::NodeId node = dual.layout().node_of(face);
    is_terminal[node] = frustrated[face];
    opposite[node] = frustrated[face] * static_cast<std::uint32_t>(
                                            std::max(0.0F, static_cast<float>(dual.length(0)) - good[face]));
  }
  const auto dual_solution_from = [&](std::span<const std::uint32_t> guess) {
    const auto engine = tjoin::Engine<Stored>::create();
    EXPECT_EQ(engine->solve(dual, is_terminal, guess, {}), tjoin::Outcome::done);
    return to_certificate(engine->flood(), dual.node_count(), std::identity());
  };
  EXPECT_TRUE(dual_solution_from(opposite) == dual_solution_from({}));
}

TEST(CoarseToFine, LeadsToACertifiedStateOnAnyCell) {
  const UnitCell union_jack = {
      "union jack",
      {1, 0},
      {0, 1},
      {{0, 0}, {0.5, 0.5}},
      {{0, 0, 1, 0}, {0, 0, 0, 1}, {0, 1, 0, 0}, {1, 0, 1, 0}, {1, 0, 0, 1}, {1, 0, 1, 1}}};
  const UnitCell sheared = {"sheared", {1, 0}, {0, 1}, {{0, 0}}, {{0, 0, 1, 0}, {0, 0, 2, 1}, {0, 0, 3, 1}}};
  const std::array cells = {UnitCell::from_name("triangular"), union_jack, sheared};
  constexpr std::array disorders = {"gaussian:-1,0.05", "gaussian:-1,0.003", "gaussian:-2,0.00001",
                                    "uniform:-1.02,-1"};
  support::Random random(1);
  ExtendedSolver solver;
  unsigned guesses = 0;
  for (unsigned trial = 0; trial < support::trials(240); ++trial) {
    const Lattice lattice = {cells[trial % 3], support::random_between(10, 40, random),
                             support::random_between(10, 40, random),
                             random() % 2 == 0 ? Boundary::open : Boundary::cylinder};
    const Model model = antiferromagnet(lattice, disorders[trial % 4], random());
    guesses += guessed_radii(model).empty() ? 0 : 1;
    State state;
    solver.solve(model.instance().graph, model.instance().couplings, state, {}, true);
    ASSERT_TRUE(state.is_certified()) << trial;
  }
  EXPECT_GT(guesses, support::trials(120));
}

}  // namespace
}  // namespace kasteleyn::solving
