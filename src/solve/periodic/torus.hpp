#pragma once

#include <bit>
#include <vector>

#include "model/graph.hpp"
#include "solve/incidence.hpp"

namespace kasteleyn::solving {

constexpr model::Twist twist_count = 4;

/// Whether a twist negates the product of the couplings on a bond or path that crosses these seams.
constexpr bool negates(model::Twist twist, model::Twist seams) {
  return std::popcount(static_cast<unsigned>(twist & seams)) == 1;
}

/// A graph on the torus, laid out for walking.
struct Torus {
  explicit Torus(const model::Graph& torus)
      : graph(torus), sites(Incidence::of_sites(torus)), faces(Incidence::of_faces(torus)) {
    seams.reserve(graph.bond_count());
    cycles.reserve(graph.bond_count());
    for (model::BondId id = 0; id < graph.bond_count(); ++id) {
      const model::Bond bond = graph.bond(id);
      seams.push_back(bond.seams);
      cycles.push_back(bond.cycles);
    }
  }

  const model::Graph& graph;
  Incidence sites;
  Incidence faces;
  std::vector<model::Twist> seams;
  std::vector<model::Twist> cycles;
};

}  // namespace kasteleyn::solving
