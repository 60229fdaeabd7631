#pragma once

#include <string>

#include "kasteleyn/lattice.hpp"
#include "model/instance.hpp"

namespace kasteleyn::model {

/// Throws InputError for a bad size, boundary or cell, and UnsolvableError if solving would not fit in
/// memory.
Graph lattice_graph(const Lattice& lattice);

/// An instance on a lattice, yet without couplings.
Instance lattice_instance(const Lattice& lattice);

/// Such as "square lattice 8 x 100, torus".
std::string describe(const Lattice& lattice);

}  // namespace kasteleyn::model
