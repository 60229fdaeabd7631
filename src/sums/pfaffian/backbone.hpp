#pragma once

#include <optional>
#include <span>

#include "sums/pfaffian/surrogate.hpp"

/// Which bonds low states agree on, proven by exact solves with changed couplings.
namespace kasteleyn::sums {

/// See Summation::rigid_bonds. With no correlations to go by it takes more solves.
model::BondSet find_rigid_bonds(const model::Instance& instance, const Ensemble& ensemble,
                                std::span<const double> correlations, const base::Control& control);

/// Bonds on which no state of any weight differs from the ensemble's ground state. Empty if few are found.
model::BondSet find_frozen_bonds(const model::Instance& instance, const Ensemble& ensemble,
                                 const base::Control& control);

/// The pieces that these bonds join the sites into.
std::uint32_t count_clusters(const model::Graph& graph, const model::BondSet& bonds);

/// Strengthens the frozen bonds by the ensemble's `handicap` against the extended ground state. The states
/// outside the ensemble then lose some or all of their advantage. None if the couplings would be too large.
std::optional<Surrogate> stiffen(const model::Instance& instance, const Ensemble& ensemble, Int128 handicap,
                                 const model::BondSet& frozen);

}  // namespace kasteleyn::sums
