#pragma once

#include <set>

#include "model/embedding/adjacency.hpp"
#include "model/instance.hpp"
#include "support/enumeration.hpp"
#include "support/terms.hpp"

namespace kasteleyn::model {

/// Checks all that graph.hpp promises.
inline void expect_sound(const Graph& graph) {
  Pieces pieces(graph.site_count());
  std::set<SiteId> joined;
  std::set<std::pair<FaceId, SiteId>> odd_corners;
  std::vector<Twist> cycles_at_site(graph.site_count());
  std::vector<Twist> seams_round_face(graph.face_count());
  std::array<Twist, 2> cycle_seams{};
  for (BondId id = 0; id < graph.bond_count(); ++id) {
    const Bond bond = graph.bond(id);
    pieces.join(bond.from, bond.to);
    for (const SiteId site : {bond.from, bond.to}) {
      joined.insert(site);
      cycles_at_site.at(site) ^= bond.cycles;
      for (const FaceId face : {bond.left, bond.right}) {
        if (!odd_corners.emplace(face, site).second) odd_corners.erase({face, site});
      }
    }
    seams_round_face.at(bond.left) ^= bond.seams;
    seams_round_face.at(bond.right) ^= bond.seams;
    if ((bond.cycles & twist_x) != 0) cycle_seams[0] ^= bond.seams;
    if ((bond.cycles & twist_y) != 0) cycle_seams[1] ^= bond.seams;
  }
  BondId next = graph.bond_count() / 3;
  graph.for_each_dual_edge(next, graph.bond_count(), [&](BondId id, FaceId left, FaceId right) {
    EXPECT_TRUE(id == next++ && left == graph.bond(id).left && right == graph.bond(id).right) << id;
  });
  EXPECT_EQ(next, graph.bond_count());
  EXPECT_TRUE(odd_corners.empty()) << "a face is not closed";
  if (joined.empty()) return;
  const auto piece_count =
      std::ranges::count_if(joined, [&](SiteId site) { return pieces.find(site) == site; });
  const std::int64_t euler = std::ssize(joined) - graph.bond_count() + graph.face_count();
  EXPECT_EQ(euler, graph.is_torus() ? 0 : 2 * piece_count);
  if (!graph.is_torus()) return;
  EXPECT_EQ(piece_count, 1);
  EXPECT_EQ(joined.size(), graph.site_count());
  EXPECT_THAT(cycles_at_site, testing::Each(0));
  EXPECT_THAT(seams_round_face, testing::Each(0));
  EXPECT_THAT(cycle_seams, testing::ElementsAre(twist_x, twist_y));
}

/// Builds a model, and checks its graph and the energy of a random state.
inline Model checked(const Terms& terms, std::optional<Boundary> boundary = {}) {
  const Model model = Model::from_terms(terms, boundary);
  expect_sound(*model.instance().graph);
  support::Random random(terms.terms.size());
  const std::vector<std::int8_t> spins = support::random_spins(terms.spin_count, random);
  EXPECT_EQ(model.energy(spins, Boundary::periodic), support::terms_energy(terms, spins));
  return model;
}

inline Terms unit_terms(std::uint32_t spin_count, const std::vector<Edge>& edges) {
  Terms terms;
  terms.spin_count = spin_count;
  for (const auto [a, b] : edges) terms.terms.push_back({a, b, Number::from_integer(1)});
  return terms;
}

inline Terms complete_graph(std::uint32_t spin_count) {
  std::vector<Edge> edges;
  for (SiteId a = 0; a < spin_count; ++a) {
    for (SiteId b = 0; b < a; ++b) edges.push_back({a, b});
  }
  return unit_terms(spin_count, edges);
}

}  // namespace kasteleyn::model
