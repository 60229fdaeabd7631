#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>

#include "kasteleyn/error.hpp"
#include "solve/ground_state/ground_state.hpp"
#include "solve/lattices.hpp"
#include "solve/matching/deep_stack.hpp"
#include "support/effort.hpp"

namespace kasteleyn::support {
namespace {

constexpr std::array exact_methods = {Method::automatic, Method::city, Method::barahona};

void expect_agreement_with_enumeration(const Model& model, Solver& solver) {
  const model::Instance& instance = model.instance();
  const Number optimum = Number::from_integer(enumerate_extended(*instance.graph, instance.couplings));
  for (const Method method : exact_methods) {
    SCOPED_TRACE(model.geometry() + ", " + std::string(to_string(method)));
    const Result result = solver.solve(model, using_method(method));
    expect_optimum(model, result, optimum);
    EXPECT_NE(result.boundary, Boundary::extended);
    EXPECT_TRUE(model.boundary() == Boundary::extended || result.boundary == model.boundary());
  }
}

class SmallLattices : public ::testing::TestWithParam<std::tuple<const char*, Boundary>> {};

TEST_P(SmallLattices, AgreeWithEnumerationAtEverySize) {
  const auto [name, boundary] = GetParam();
  const std::size_t max_cells = (sanitized ? 6 : 15) / UnitCell::from_name(name).sites.size();
  Random random(1);
  Solver solver;
  for (std::uint32_t width = 1; width <= max_cells; ++width) {
    for (std::uint32_t height = 1; width * height <= max_cells && !HasFailure(); ++height) {
      for (const Weights weights : all_weights) {
        expect_agreement_with_enumeration(
            random_model(lattice_of(name, width, height, boundary), weights, random), solver);
      }
    }
  }
}

INSTANTIATE_TEST_SUITE_P(GroundState, SmallLattices,
                         ::testing::Combine(::testing::ValuesIn(lattice_names),
                                            ::testing::ValuesIn(matching_boundaries)));

TEST(GroundState, PlanarGraphsAgreeWithEnumeration) {
  Random random(2);
  Solver solver;
  for (unsigned trial = 0; trial < trials(400) && !HasFailure(); ++trial) {
    SCOPED_TRACE(trial);
    const std::uint32_t spin_count = random_between(2, 10, random);
    const Terms terms =
        random_planar_terms(spin_count, 0.25 * (1 + trial / 8 % 4), all_weights[trial % 8], random);
    const Model model = Model::from_terms(terms);
    const std::string optimum = enumerate_terms(terms).to_string();
    for (const Method method : exact_methods) {
      const Result result = solver.solve(model, using_method(method));
      EXPECT_EQ(result.status, Status::optimal);
      EXPECT_EQ(result.energy.to_string(), optimum);
      EXPECT_EQ(terms_energy(terms, result.spins).to_string(), optimum);
    }
  }
}

TEST(GroundState, EngineAgreesWithLemonOnLattices) {
  Random random(3);
  Solver solver;
  for (unsigned trial = 0; trial < trials(3000) && !HasFailure(); ++trial) {
    const Model model = random_lattice_model(trial % 100 == 99 ? 40 : 9, random);
    SCOPED_TRACE(model.geometry() + ", trial " + std::to_string(trial));
    const Result lemon = solve(model, using_method(trial % 2 == 0 ? Method::city : Method::barahona));
    expect_optimum(model, solver.solve(model), lemon.energy);
  }
}

TEST(GroundState, ExactMethodsAgreeOnPlanarGraphs) {
  Random random(4);
  Solver solver;
  for (unsigned trial = 0; trial < trials(200) && !HasFailure(); ++trial) {
    SCOPED_TRACE(trial);
    const std::uint32_t spin_count = random_between(20, 150, random);
    const Terms terms =
        random_planar_terms(spin_count, 0.25 * (1 + trial / 8 % 4), all_weights[trial % 8], random);
    const Model model = Model::from_terms(terms);
    const Result engine = solver.solve(model);
    EXPECT_EQ(terms_energy(terms, engine.spins).to_string(), engine.energy.to_string());
    for (const Method method : {Method::city, Method::barahona}) {
      EXPECT_EQ(solve(model, using_method(method)).energy.to_string(), engine.energy.to_string());
    }
  }
}

TEST(GroundState, CertificateHoldsOnLargeInstances) {
  const std::uint32_t side = sanitized ? 16 : 80;
  Random random(5);
  SolveOptions options;
  options.certify = true;
  Solver solver;
  for (const char* name : lattice_names) {
    for (const Weights weights : all_weights) {
      const Boundary boundary = matching_boundaries[random() % matching_boundaries.size()];
      const Model model = random_model(lattice_of(name, side, side + 1, boundary), weights, random);
      SCOPED_TRACE(model.geometry());
      const Result result = solver.solve(model, options);
      EXPECT_TRUE(result.certified);
      expect_optimum(model, result, result.energy);
    }
  }
  EXPECT_FALSE(solver.solve(random_lattice_model(5, random)).certified);
}

TEST(GroundState, GivesTheDualSolutionOfItsLastSolveOnly) {
  const Model torus =
      Model::from_family({lattice_of("square", 6, 6, Boundary::extended), Disorder::from_string("gaussian")});
  solving::ExtendedSolver extended;
  solving::State state;
  extended.solve(torus.instance().graph, torus.instance().couplings, state);
  solving::GroundStateSolver solver;
  solver.solve(torus.with_boundary(Boundary::anti_x).instance(), {}, state);
  EXPECT_TRUE(solver.dual_solution() == extended.dual_solution());
  SolveOptions by_cities;
  by_cities.method = Method::city;
  solver.solve(torus.instance(), by_cities, state);
  EXPECT_FALSE(solver.dual_solution());
}

TEST(GroundState, GaugeTransformationKeepsTheEnergy) {
  Random random(6);
  Solver solver;
  for (unsigned trial = 0; trial < trials(200) && !HasFailure(); ++trial) {
    SCOPED_TRACE(trial);
    const Model model = random_lattice_model(20, random);
    const model::Graph& graph = *model.instance().graph;
    const std::vector<std::int8_t> gauge = random_spins(graph.site_count(), random);
    const model::Twist twist = graph.is_torus() ? random() % 4 : 0;
    model::Couplings couplings = model.instance().couplings;
    const auto transform = [&](auto& values) {
      for (model::BondId id = 0; id < graph.bond_count(); ++id) {
        const model::Bond bond = graph.bond(id);
        values[id] *= gauge[bond.from] * gauge[bond.to] * (__builtin_parity(bond.seams & twist) ? -1 : 1);
      }
    };
    std::visit(transform, couplings);
    const Model transformed = with_couplings(model, couplings);
    expect_optimum(transformed, solver.solve(transformed), solver.solve(model).energy);
  }
}

TEST(GroundState, LargeSolvesFitASmallStack) {
  const std::uint32_t side = sanitized ? 64 : 400;
  const auto solve_large = [&](const std::atomic<bool>&) {
    SolveOptions options;
    options.certify = true;
    for (const char* disorder : {"gaussian", "pm"}) {
      const Family family{lattice_of("square", side, side, Boundary::extended),
                          Disorder::from_string(disorder)};
      const Result result = solve(Model::from_family(family), options);
      EXPECT_TRUE(result.certified);
      EXPECT_NEAR(result.energy_per_spin, disorder[0] == 'g' ? -1.3148 : -1.4019, 4.0 / side);
    }
  };
  solving::run_on_deep_stack(std::size_t{256} << 10, solve_large, {});
}

TEST(Solver, ReportsCutAndMeans) {
  Terms pentagon;
  pentagon.spin_count = 5;
  pentagon.convention = Convention::maxcut;
  for (std::uint32_t i = 0; i < 5; ++i)
    pentagon.terms.push_back({i, (i + 1) % 5, Number::from_string("0.5")});
  const Result result = solve(Model::from_terms(pentagon));
  EXPECT_EQ(result.energy.to_string(), "-1.5");
  EXPECT_EQ(result.cut.value().to_string(), "2");
  EXPECT_DOUBLE_EQ(result.energy_per_spin, -0.3);
  EXPECT_DOUBLE_EQ(result.magnetization, std::accumulate(result.spins.begin(), result.spins.end(), 0) / 5.0);
  EXPECT_GT(result.seconds, 0);
}

TEST(Solver, RoundedCouplingsAreNeverCalledOptimal) {
  Terms triangle;
  triangle.spin_count = 3;
  triangle.terms = {{0, 1, Number::from_string("-1e30")},
                    {1, 2, Number::from_string("-1e-30")},
                    {2, 0, Number::from_string("-2e-30")}};
  const Number optimum = Number::from_string("-1e30");  // less 1e-30
  for (const Method method : {Method::automatic, Method::city, Method::barahona, Method::bieche}) {
    const Result result = solve(Model::from_terms(triangle), using_method(method));
    EXPECT_EQ(result.status, Status::bounded);
    EXPECT_TRUE(result.lower_bound < optimum);
    EXPECT_TRUE(result.lower_bound <= result.energy);
  }
}

TEST(Solver, StoppedSolvesEncloseTheOptimum) {
  Random random(7);
  // Large enough for the engine to look for a stop.
  const std::uint32_t side = support::sanitized ? 170 : 300;
  const Model model =
      random_model(lattice_of("square", side, side, Boundary::extended), Weights::continuous, random);
  const Number optimum = solve(model).energy;
  for (const Method method : {Method::automatic, Method::city, Method::barahona, Method::bieche}) {
    SCOPED_TRACE(to_string(method));
    SolveOptions options = using_method(method);
    if (method == Method::city) {
      options.should_stop = [] { return true; };
    } else {
      options.time_limit = 0;
    }
    const Result result = solve(model, options);
    EXPECT_EQ(result.status, Status::bounded);
    EXPECT_TRUE(result.lower_bound <= optimum && optimum <= result.energy);
    EXPECT_TRUE(recomputed_energy(model, result.spins, result.boundary) == result.energy);
  }
}

TEST(Solver, RefusesBadOptions) {
  Random random(8);
  const Model model = random_lattice_model(4, random);
  SolveOptions options;
  options.time_limit = -1;
  EXPECT_THROW(solve(model, options), InputError);
  options = using_method(Method::bieche);
  options.r_max = 0;
  EXPECT_THROW(solve(model, options), InputError);
  EXPECT_THROW(method_from_string("blossom"), InputError);
  EXPECT_EQ(method_from_string("barahona"), Method::barahona);
}

}  // namespace
}  // namespace kasteleyn::support
