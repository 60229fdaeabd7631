#include <cmath>
#include <set>

#include "model/soundness.hpp"
#include "support/effort.hpp"
#include "support/terms.hpp"

namespace kasteleyn::model {
namespace {

using support::lattice_names;
using support::lattice_terms;
using support::refused_with;

/// The square lattice with a centred site in each plaquette, and one bond written from afar.
UnitCell union_jack() {
  return {"union jack",
          {1, 0},
          {0, 1},
          {{0, 0}, {2.5, 0.5}},
          {{0, 0, 1, 0}, {0, 0, 0, 1}, {0, 1, -2, 0}, {1, 0, 3, 0}, {1, 0, 2, 1}, {1, 0, 3, 1}}};
}

TEST(Lattice, EverySizeAndBoundaryIsSound) {
  std::vector<UnitCell> cells = {union_jack()};
  for (const char* name : lattice_names) cells.push_back(UnitCell::from_name(name));
  for (const UnitCell& cell : cells) {
    for (const Boundary boundary : {Boundary::extended, Boundary::cylinder, Boundary::open}) {
      for (std::uint32_t shape = 0; shape < 24; ++shape) {
        const Model model = Model::from_family({{cell, 1 + (shape % 6), 1 + (shape / 6), boundary}, {}});
        SCOPED_TRACE(model.geometry());
        expect_sound(*model.instance().graph);
        EXPECT_EQ(Model::from_terms(model.to_terms()).instance().couplings, model.instance().couplings);
      }
    }
  }
}

TEST(Lattice, BuiltInBondsHaveLengthOne) {
  for (const char* name : lattice_names) {
    const Model model = Model::from_family({{UnitCell::from_name(name), 3, 4, Boundary::open}, {}});
    const std::vector<Point> points = model.positions();
    for (const auto& [i, j, value] : model.to_terms().terms) {
      EXPECT_NEAR(std::hypot(points[i].x - points[j].x, points[i].y - points[j].y), 1, 1e-12) << name;
    }
  }
}

TEST(Lattice, RefusesBadCellsAndSizes) {
  const auto with_bonds = [](const std::vector<UnitCell::Bond>& bonds) {
    return [bonds] { Model::from_family({{{"mine", {1, 0}, {0, 1}, {{0, 0}}, bonds}, 4, 4}, {}}); };
  };
  EXPECT_THAT(with_bonds({{0, 0, 1, 0}, {0, 0, 0, 1}, {0, 0, 1, 1}, {0, 0, 1, -1}}), refused_with("cross"));
  EXPECT_THAT(with_bonds({{0, 0, 1, 0}}), refused_with("connected"));
  EXPECT_THAT(with_bonds({{0, 0, 2, 0}, {0, 0, 0, 1}}), refused_with("connected"));
  EXPECT_THAT(with_bonds({{0, 1, 1, 0}}), refused_with("joins sites 0 and 1"));
  EXPECT_THAT(with_bonds({{0, 0, 0, 0}}), refused_with("length"));
  EXPECT_THAT([] { Model::from_family({{.width = 0, .height = 3}, {}}); }, refused_with("at least 1 x 1"));
  EXPECT_THAT([] { Model::from_family({{.width = ~0U, .height = ~0U}, {}}); },
              refused_with<UnsolvableError>("memory"));
}

TEST(Recognition, FindsEveryLatticeInAnyTermOrder) {
  support::Random random(1);
  for (const char* name : lattice_names) {
    for (const Boundary boundary : {Boundary::periodic, Boundary::cylinder, Boundary::open}) {
      for (std::uint32_t shape = 0; shape < 25; ++shape) {
        const Model original =
            Model::from_family({{UnitCell::from_name(name), 3 + (shape % 5), 3 + (shape / 5), boundary}, {}});
        Terms terms = original.to_terms();
        terms.lattice.reset();
        support::shuffle_terms(terms, random);
        const Model model = checked(terms);
        ASSERT_EQ(model.geometry(), original.geometry());
        EXPECT_EQ(model.instance().couplings, original.instance().couplings);
        EXPECT_EQ(model.boundary(), boundary == Boundary::periodic ? boundary : Boundary::planar);
        EXPECT_TRUE(model.lattice());
      }
    }
  }
}

TEST(Recognition, CopesWithMissingBondsAndSpins) {
  support::Random random(2);
  for (const char* name : lattice_names) {
    for (const std::uint32_t first : {0U, 1U}) {
      Terms terms = lattice_terms(name, 12, 9);
      const std::string geometry = checked(terms).geometry();
      std::erase_if(terms.terms, [&](const Terms::Term&) { return random() % 10 == 0; });
      EXPECT_EQ(checked(terms).geometry(), geometry);

      // The first, the last and one more spin lose their bonds, and only the labels tell.
      const std::set<std::uint32_t> vacant = {0, 40, terms.spin_count - 1};
      std::erase_if(terms.terms, [&](const Terms::Term& term) {
        return vacant.contains(term.i) || vacant.contains(term.j);
      });
      for (std::uint32_t site = 0; site < terms.spin_count; ++site) {
        if (!vacant.contains(site)) terms.labels.push_back(std::to_string(first + site));
      }
      for (Terms::Term& term : terms.terms)
        term = {term.i - (term.i > 40 ? 2 : 1), term.j - (term.j > 40 ? 2 : 1), term.value};
      terms.spin_count -= 3;
      const Model model = checked(terms);
      EXPECT_EQ(model.geometry(), geometry);
      EXPECT_FALSE(model.lattice());
      EXPECT_EQ(model.positions().size(), terms.spin_count);
    }
  }
}

TEST(Recognition, FindsACylinderThatWrapsInY) {
  Terms terms = lattice_terms("square", 5, 7);
  std::erase_if(terms.terms, [](const Terms::Term& term) { return term.i == term.j + 4; });
  EXPECT_EQ(checked(terms).geometry(), "square lattice 5 x 7, cylinder periodic in y");
  EXPECT_EQ(checked(terms, Boundary::extended).boundary(), Boundary::planar);
  EXPECT_EQ(checked(terms, Boundary::anti_y).boundary(), Boundary::anti_y);
  EXPECT_THAT([&] { Model::from_terms(terms, Boundary::anti_x); }, refused_with("anti-x"));
  EXPECT_THAT([&] { Model::from_terms(terms, Boundary::open); }, refused_with("wrap round"));
}

TEST(Recognition, FindsAShuffledSquareTorus) {
  support::Random random(3);
  for (std::uint32_t shape = 0; shape < support::trials(360); ++shape) {
    const std::uint32_t width = 3 + (shape % 6);
    const std::uint32_t height = 3 + (shape / 6 % 6);
    Terms terms = lattice_terms("square", width, height);
    support::relabel(terms, random);
    const Model model = checked(terms);
    const SquareGrid grid = model.instance().graph->grid().value();
    EXPECT_TRUE(grid.wraps_y);
    EXPECT_EQ(std::minmax(grid.width, grid.height), std::minmax(width, height));
    support::shuffle_terms(terms, random);
    EXPECT_EQ(checked(terms).instance().couplings, model.instance().couplings);
  }
}

TEST(Recognition, APlanarGraphIsNeverTakenForATorus) {
  EXPECT_EQ(checked(complete_graph(3), Boundary::extended).boundary(), Boundary::planar);
  EXPECT_EQ(checked(complete_graph(4), Boundary::extended).boundary(), Boundary::planar);
  EXPECT_EQ(checked(lattice_terms("square", 2, 9), Boundary::extended).boundary(), Boundary::planar);
  // One row and one column of a torus: two rings through one spin.
  Terms rings = lattice_terms("square", 6, 6);
  std::erase_if(rings.terms, [](const Terms::Term& term) {
    return std::max(term.i, term.j) >= 6 && (term.i % 6) + (term.j % 6) > 0;
  });
  EXPECT_EQ(checked(rings, Boundary::extended).boundary(), Boundary::planar);
  EXPECT_EQ(checked(rings, Boundary::anti_xy).boundary(), Boundary::anti_xy);
}

TEST(Planarity, EmbedsRandomGraphs) {
  support::Random random(4);
  for (unsigned trial = 0; trial < support::trials(300); ++trial) {
    const Terms terms = support::random_planar_terms(3 + (trial % 60), 0.2 + (0.2 * (trial % 5)),
                                                     support::Weights::ties, random);
    EXPECT_EQ(checked(terms).boundary(), Boundary::planar);
  }
  EXPECT_EQ(checked(unit_terms(3, {})).bond_count(), 0U);
  EXPECT_EQ(checked(unit_terms(2, {{0, 1}, {1, 0}})).bond_count(), 1U);
}

TEST(Planarity, OtherGraphsHaveNoFacesAndNameSpins) {
  Terms eight = complete_graph(8);
  eight.labels = {"a", "b", "c", "d", "e", "f", "g", "h"};
  EXPECT_THAT([&] { Model::from_terms(eight).instance().require_faces("this"); },
              refused_with<UnsolvableError>("not planar nor a torus (paths between spins a, "));
  Terms bipartite = complete_graph(10);
  std::erase_if(bipartite.terms, [](const Terms::Term& term) { return (term.i + term.j) % 2 == 0; });
  Terms dense = complete_graph(support::sanitized ? 50 : 500);
  dense.terms.push_back({0, 0, Number::from_integer(1)});
  dense.terms.push_back({1, 1, Number::from_integer(1)});
  for (const Terms& terms : {bipartite, dense}) {
    EXPECT_THAT([&] { Model::from_terms(terms).instance().require_faces("this"); },
                refused_with<UnsolvableError>("not planar nor a torus"));
  }
}

TEST(Planarity, ZerosDoNotRuleAGraphOut) {
  Terms terms = complete_graph(5);
  terms.terms.push_back({0, 1, Number::from_integer(-1)});
  EXPECT_EQ(checked(terms).bond_count(), 9U);
}

/// K7 triangulates the torus.
std::pair<Terms, Embedding> seven_on_a_torus() {
  const Terms terms = complete_graph(7);
  Embedding embedding(7);
  for (std::uint32_t spin = 0; spin < 7; ++spin) {
    for (const std::uint32_t step : {1U, 3U, 2U, 6U, 4U, 5U}) {
      const std::uint32_t high = std::max(spin, (spin + step) % 7);
      embedding[spin].push_back((high * (high - 1) / 2) + std::min(spin, (spin + step) % 7));
    }
  }
  return {terms, embedding};
}

TEST(Embedding, TakesATorusWithFurtherPiecesAndOneField) {
  auto [terms, embedding] = seven_on_a_torus();
  expect_sound(*Model::from_embedding(terms, embedding).instance().graph);
  terms.spin_count += 3;
  terms.terms.insert(
      terms.terms.end(),
      {{8, 9, Number::from_integer(2)}, {8, 9, Number::from_integer(3)}, {7, 7, Number::from_integer(7)}});
  embedding.insert(embedding.end(), {{}, {21, 22}, {21, 22}});
  const Model model = Model::from_embedding(terms, embedding);
  expect_sound(*model.instance().graph);
  EXPECT_EQ(model.boundary(), Boundary::periodic);
  EXPECT_EQ(model.energy(std::vector<std::int8_t>(10, 1), Boundary::periodic), Number::from_integer(-33));
}

TEST(Embedding, TakesThePlane) {
  const Model model = Model::from_embedding(complete_graph(4), {{0, 3, 1}, {2, 4, 0}, {1, 5, 2}, {3, 4, 5}});
  expect_sound(*model.instance().graph);
  EXPECT_EQ(model.boundary(), Boundary::planar);
}

TEST(Embedding, RefusesFaultsAndHigherGenus) {
  const auto changed = [](auto change) {
    return [change] {
      auto [terms, embedding] = seven_on_a_torus();
      change(embedding);
      Model::from_embedding(terms, embedding);
    };
  };
  EXPECT_THAT(changed([](Embedding& lists) { lists.pop_back(); }), refused_with("lists 6 spins"));
  EXPECT_THAT(changed([](Embedding& lists) { lists[0].pop_back(); }),
              refused_with("leaves out term 10 at spin 0"));
  EXPECT_THAT(changed([](Embedding& lists) { lists[0].push_back(0); }), refused_with("twice"));
  EXPECT_THAT(changed([](Embedding& lists) { lists[0].push_back(2); }), refused_with("no coupling"));
  EXPECT_THAT(changed([](Embedding& lists) { std::ranges::reverse(lists[0]); }),
              refused_with<UnsolvableError>("genus"));
}

}  // namespace
}  // namespace kasteleyn::model
