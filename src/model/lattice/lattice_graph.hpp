#pragma once

#include <string>
#include <vector>

#include "kasteleyn/lattice.hpp"
#include "model/instance.hpp"

namespace kasteleyn::model {

/// Throws InputError for a bad size, boundary or cell, and UnsolvableError if solving would not fit in
/// memory.
Graph lattice_graph(const Lattice& lattice);

/// The graph's bond for each bond of each cell, or no_bond across an open side.
std::vector<BondId> bond_ids(const Lattice& lattice);

/// An instance on a lattice, yet without couplings.
Instance lattice_instance(const Lattice& lattice);

/// Gives it zero couplings that can hold `largest`. Throws UnsolvableError if their width would exhaust the
/// memory.
void allocate_couplings(Instance& instance, Int128 largest);

/// Such as "square lattice 8 x 100, torus".
std::string describe(const Lattice& lattice);

}  // namespace kasteleyn::model
