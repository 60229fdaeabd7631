#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "kasteleyn/model.hpp"
#include "model/graph.hpp"
#include "model/terms/reduction.hpp"

namespace kasteleyn::model {

/// Where the nodes and edges of a Reduction lie in an embedded graph.
struct Placement {
  std::shared_ptr<const Graph> graph;
  std::vector<SiteId> site_of_node;      ///< Empty when node k is site k.
  std::vector<BondId> bond_of_edge;      ///< no_bond for an edge that was left out because it is 0.
  std::optional<Lattice> graph_lattice;  ///< As Instance::lattice.
  std::optional<Lattice> spin_lattice;   ///< As Source::lattice.
  std::string geometry;
};

// These read the labels and the lattice of `terms`, but not its list. They throw UnsolvableError with the
// cause.

/// Recognises a lattice, or else embeds the graph in the plane. A planar graph stays planar unless a twist is
/// asked for.
Placement find_placement(const Reduction& reduction, const Terms& terms, Twist twist);

/// On the lattice that the terms declare. Throws InputError unless they are its bonds.
Placement declared_placement(const Reduction& reduction, const Terms& terms);

/// On a graph whose first bonds are the couplings among the terms.
Placement given_placement(const Reduction& reduction, const Terms& terms, Graph graph);

}  // namespace kasteleyn::model
