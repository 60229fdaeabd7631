#pragma once

#include <random>

#include "solve/extended/relaxation.hpp"
#include "solve/fixed_boundary/incumbents.hpp"
#include "solve/fixed_boundary/loop_finder.hpp"
#include "solve/fixed_boundary/torus.hpp"
#include "solve/loops/cycles.hpp"

namespace kasteleyn::solving {

/// What the parts of a search on one torus share.
struct SearchContext {
  /// The relaxation must have been solved. Each part leaves it as it found it.
  SearchContext(const Torus& geometry, Relaxation& solved)
      : torus(geometry),
        relaxation(solved),
        root(solved.solution()),
        fixed(geometry.graph.bond_count()),
        incumbents(geometry, solved),
        loops(geometry),
        splitter(geometry.graph, geometry.faces) {
    for (model::BondId bond = 0; bond < fixed.size(); ++bond) fixed[bond] = solved.is_fixed(bond) ? 1 : 0;
  }

  /// The same sequence in every run.
  model::SiteId random_site() { return static_cast<model::SiteId>(random() % torus.graph.site_count()); }

  const Torus& torus;
  Relaxation& relaxation;
  Solution root;         ///< The extended ground state.
  model::BondSet fixed;  ///< By the caller.
  Incumbents incumbents;
  LoopFinder loops;
  CycleSplitter splitter;
  std::minstd_rand random;
  unsigned threads = 1;  ///< No result depends on it.
};

}  // namespace kasteleyn::solving
