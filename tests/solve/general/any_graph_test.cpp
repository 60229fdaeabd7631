#include <gtest/gtest.h>

#include "kasteleyn/boundaries.hpp"
#include "kasteleyn/excitations.hpp"
#include "support/effort.hpp"
#include "support/enumeration.hpp"
#include "support/networks.hpp"
#include "support/terms.hpp"

namespace kasteleyn {
namespace {

using support::refused_with;
using support::Weights;

SolveOptions by_transfer() {
  SolveOptions options;
  options.method = Method::transfer;
  return options;
}

Family family_in_a_field(std::string_view lattice, std::uint32_t width, std::uint32_t height,
                         Boundary boundary, std::string_view field = "gaussian") {
  return {{UnitCell::from_name(lattice), width, height, boundary}, {}, 1, Field::from_string(field)};
}

void expect_consistent(const Model& model, const Result& result) {
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_EQ(model.energy(result.spins, result.boundary), result.energy);
}

TEST(AnyGraph, MatchesEnumerationWithFieldsPinsAndBinaryVariables) {
  support::Random random(1);
  for (unsigned trial = 0; trial < support::trials(400); ++trial) {
    SCOPED_TRACE(trial);
    Terms terms;
    terms.spin_count = support::random_between(5, 10, random);
    const auto any_spin = [&] { return support::random_between(0, terms.spin_count - 1, random); };
    for (std::uint32_t k = terms.spin_count * support::random_between(2, 7, random); k > 0; --k) {
      terms.terms.push_back(
          {any_spin(), any_spin(),
           Number::from_integer(support::random_coupling(support::all_weights[trial % 8], random))});
    }
    for (std::uint32_t spin = 0; spin < trial % 5 * (trial % 2); ++spin) {
      terms.pins.push_back({spin, static_cast<std::int8_t>(random() % 2 == 0 ? 1 : -1)});
    }
    terms.binary = trial % 3 == 0;
    terms.convention = trial % 7 < 3 ? Convention::dimod : Convention::ising;
    const Model model = Model::from_terms(terms);
    const Number least = support::enumerate_terms(terms);
    for (const SolveOptions& options : {SolveOptions(), by_transfer()}) {
      const Result result = solve(model, options);
      ASSERT_EQ(result.energy, least);
      ASSERT_EQ(support::terms_energy(terms, result.spins), least);
      expect_consistent(model, result);
    }
    ASSERT_EQ(solve(Model::from_terms(model.to_terms())).energy, least);
  }
}

TEST(AnyGraph, TheTransferMatrixAgreesWithTheEngine) {
  for (const char* lattice : support::lattice_names) {
    for (const Boundary boundary :
         {Boundary::extended, Boundary::anti_x, Boundary::anti_xy, Boundary::cylinder, Boundary::open}) {
      const Model model = Model::from_family({{UnitCell::from_name(lattice), 4, 5, boundary}, {}});
      const Result result = solve(model, by_transfer());
      expect_consistent(model, result);
      EXPECT_EQ(result.method, "transfer");
      EXPECT_EQ(result.energy, solve(model).energy);
    }
  }
}

TEST(AnyGraph, ATorusKeepsItsTwistsUnderFieldsAndPins) {
  support::Random random(2);
  for (unsigned trial = 0; trial < 6; ++trial) {
    Terms terms = support::lattice_terms("square", 4, 4);
    for (std::uint32_t spin = 0; spin < 16 && trial % 3 > 0; ++spin) {
      terms.terms.push_back(
          {spin, spin, Number::from_integer(support::random_coupling(Weights::ties, random))});
    }
    if (trial % 3 < 2) terms.pins = {{0, -1}, {3, static_cast<std::int8_t>(trial < 3 ? 1 : -1)}};
    const Model model = Model::from_terms(terms, Boundary::extended);
    const std::array<Result, 4> results = solve_all_boundaries(model);
    if (model.geometry() != "square lattice 4 x 4, torus") FAIL() << model.geometry();
    for (std::uint32_t twist = 0; twist < (support::sanitized ? 0 : 4); twist += 1 + (trial % 2)) {
      Terms twisted = terms;
      for (Terms::Term& term : twisted.terms) {
        const std::uint32_t step = std::max(term.i, term.j) - std::min(term.i, term.j);
        if ((step == 3 && twist % 2 == 1) || (step == 12 && twist >= 2)) term.value.mantissa *= -1;
      }
      EXPECT_EQ(results[twist].energy, support::enumerate_terms(twisted));
      expect_consistent(model, results[twist]);
    }
    EXPECT_EQ(solve(model).energy, std::ranges::min(results, {}, &Result::energy).energy);
  }
}

TEST(AnyGraph, ATorusThatPinsCutOpenKeepsItsTwists) {
  Terms terms = support::lattice_terms("square", 3, 4);
  const Model bare = Model::from_terms(terms);
  terms.pins = {{0, 1}, {1, -1}, {2, 1}, {3, 1}, {6, -1}, {9, 1}};
  std::vector<Number> lowest;
  for (const Boundary boundary :
       {Boundary::periodic, Boundary::anti_x, Boundary::anti_y, Boundary::anti_xy}) {
    std::vector<Number> energies;
    for (unsigned bits = 0; bits < 1U << 12U; ++bits) {
      std::vector<std::int8_t> spins(12);
      for (unsigned k = 0; k < 12; ++k) spins[k] = (bits >> k & 1U) != 0 ? 1 : -1;
      for (const Terms::Pin& pin : terms.pins) spins[pin.spin] = pin.value;
      energies.push_back(bare.energy(spins, boundary));
    }
    lowest.push_back(std::ranges::min(energies, {}, &Number::to_double));
    EXPECT_EQ(solve(Model::from_terms(terms, boundary)).energy, lowest.back());
  }
  const Number best = std::ranges::min(lowest, {}, &Number::to_double);
  ASSERT_NE(best, lowest.front());
  EXPECT_EQ(solve(Model::from_terms(terms, Boundary::extended)).energy, best);
  EXPECT_EQ(solve(Model::from_terms(terms).with_boundary(Boundary::extended)).energy, best);
}

TEST(AnyGraph, EachBlockTakesItsOwnMethod) {
  const std::uint32_t side = support::sanitized ? 28 : 50;
  const Terms lattice = support::lattice_terms("triangular", side, side, Boundary::open);
  Terms clique;
  clique.spin_count = 9;
  for (std::uint32_t i = 0; i < 9; ++i) {
    for (std::uint32_t j = 0; j < i; ++j) clique.terms.push_back({i, j, Number::from_integer(-1)});
  }
  Terms both = lattice;
  both.spin_count += 8;
  for (const auto& [i, j, value] : clique.terms)
    both.terms.push_back({lattice.spin_count - 1 + i, lattice.spin_count - 1 + j, value});
  const Model model = Model::from_terms(both);
  EXPECT_EQ(model.geometry(), "general graph");
  const Result result = solve(model);
  expect_consistent(model, result);
  EXPECT_EQ(result.method, "transfer+matching");
  EXPECT_EQ(result.boundary, Boundary::none);
  EXPECT_NEAR(result.energy.to_double(), solve(Model::from_terms(lattice)).energy.to_double() - 4, 1e-9);
}

TEST(AnyGraph, BranchesOnWhatIsInTheWayOfALargeLattice) {
  if (support::sanitized) GTEST_SKIP() << "the smaller cases of HeldSpins run the same code";
  support::Random random(3);
  for (const support::Obstacle obstacle : support::all_obstacles) {
    const Model model = Model::from_terms(
        support::terms_of(support::obstructed_lattice(obstacle, 40, 3, Weights::continuous, random)));
    const Result result = solve(model);
    expect_consistent(model, result);
    EXPECT_EQ(result.method, "branching");
  }
}

TEST(AnyGraph, FindsLongBondsOnADilutedTorus) {
  if (support::sanitized) GTEST_SKIP() << "the smaller cases run the same code";
  support::Random random(7);
  for (unsigned trial = 0; trial < 8; ++trial) {
    Terms terms = support::lattice_terms("honeycomb", 36, 36);
    std::erase_if(terms.terms, [&](const Terms::Term&) { return random() % 10 == 0; });
    const auto any_spin = [&] { return support::random_between(0, terms.spin_count - 1, random); };
    for (unsigned k = 0; k < 4; ++k) terms.terms.push_back({any_spin(), any_spin(), {}});
    // A ferromagnet in disguise, so that every bond can be satisfied.
    for (Terms::Term& term : terms.terms)
      term.value = Number::from_integer((term.i % 3 == 0) == (term.j % 3 == 0) ? 1 : -1);
    EXPECT_EQ(solve(Model::from_terms(terms)).energy, Number::from_integer(-std::ssize(terms.terms)));
  }
}

TEST(AnyGraph, ANarrowTorusGivesWayToTheTransferMatrix) {
  unsigned handed_over = 0;
  for (std::uint64_t index = 0; index < 4; ++index) {
    const Model model =
        Model::from_family({{UnitCell::from_name("square"), 4, 300, Boundary::anti_x}, {}}, index);
    const Result result = solve(model);
    expect_consistent(model, result);
    EXPECT_EQ(result.boundary, Boundary::anti_x);
    EXPECT_EQ(result.energy, solve(model, by_transfer()).energy);
    handed_over += result.method == "transfer" ? 1 : 0;
  }
  EXPECT_GT(handed_over, 0);
}

TEST(AnyGraph, AStoppedSolveGivesAStateAndABound) {
  const Model model = Model::from_family(family_in_a_field("square", 20, 60, Boundary::open));
  SolveOptions options;
  options.should_stop = [] { return true; };
  const Result result = solve(model, options);
  EXPECT_EQ(result.status, Status::bounded);
  EXPECT_LT(result.lower_bound, result.energy);
  EXPECT_EQ(model.energy(result.spins, result.boundary), result.energy);
}

TEST(AnyGraph, ClustersLeadFromAnInitialStateToTheGroundState) {
  support::Random random(4);
  const Model model = Model::from_family(family_in_a_field("square", 7, 7, Boundary::open));
  SolveOptions options;
  options.initial = support::random_spins(49, random);
  const Result result = solve(model, options);
  double change = 0;
  for (const Loop& loop : result.loops) {
    EXPECT_LE(loop.energy, Number());
    change += loop.energy.to_double();
  }
  EXPECT_NEAR(result.initial_energy->to_double() + change, result.energy.to_double(), 1e-9);
}

TEST(AnyGraph, RefusalsSayWhyAndWhatWouldHelp) {
  const Model wide = Model::from_family(family_in_a_field("square", 60, 60, Boundary::open));
  if (!support::sanitized) {
    EXPECT_THAT(
        [&] { solve(wide); },
        testing::AllOf(refused_with<UnsolvableError>("a field on every spin"), refused_with("has width 5"),
                       refused_with(" bytes of memory"), refused_with("What would help")));
    EXPECT_THAT([&] { solve(wide, by_transfer()); }, refused_with<UnsolvableError>("--method auto"));
  }
  SolveOptions by_cities;
  by_cities.method = Method::city;
  EXPECT_THAT([&] { solve(wide, by_cities); },
              refused_with<UnsolvableError>("method city needs a planar graph"));
  EXPECT_THAT([&] { IncrementalSolver{wide}; }, refused_with<UnsolvableError>("re-solving needs"));
  EXPECT_THAT([&] { find_domain_wall(wide); }, refused_with<UnsolvableError>("--boundary all, needs"));

  Terms dense;
  dense.spin_count = 50;
  for (std::uint32_t k = 0; k < 2500; ++k)
    dense.terms.push_back({k / 50, k % 50, Number::from_integer(k / 50 == k % 50 ? 0 : 1)});
  EXPECT_THAT([&] { solve(Model::from_terms(dense)); },
              refused_with<UnsolvableError>("not planar nor a torus"));
  EXPECT_THAT([&] { Model::from_terms(dense, Boundary::extended); }, refused_with("does not fit"));
}

}  // namespace
}  // namespace kasteleyn
