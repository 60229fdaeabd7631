#pragma once

#include <string>
#include <vector>

#include "kasteleyn/lattice.hpp"
#include "model/instance.hpp"

namespace kasteleyn::model {

/// Throws InputError for a bad size, boundary or cell, and UnsolvableError if solving would not fit in
/// memory.
Graph lattice_graph(const Lattice& lattice);

/// The graph's bond in every slot, with no_bond for one across an open side. Slot c * cell.bonds.size() + b
/// is bond b of cell c. Not for the square lattice.
std::vector<BondId> bond_ids(const Lattice& lattice);

/// The same in some slots of any lattice, which must not cross an open side.
std::vector<BondId> bonds_in_slots(const Lattice& lattice, std::vector<std::uint32_t> slots);

/// An instance on a lattice, yet without couplings.
Instance lattice_instance(const Lattice& lattice);

/// Gives it zero couplings that can hold `largest`. Throws UnsolvableError if their width would exhaust the
/// memory.
void allocate_couplings(Instance& instance, Int128 largest);

/// Such as "square lattice 8 x 100, torus".
std::string describe(const Lattice& lattice);

}  // namespace kasteleyn::model
