#pragma once

#include <functional>

#include "model/couplings.hpp"
#include "model/graph.hpp"
#include "solve/branching/outcome.hpp"

namespace kasteleyn::solving {

/// Is told the best energy, a bound, and the effort since its last call in sites visited. True ends the
/// search.
using SearchWatcher = std::function<bool(Int128, Int128, std::uint64_t)>;

/// Those of the network's first bonds, which are the graph's.
model::Couplings embedded_couplings(const model::Graph& graph, const transfer::Network& network);

/// Branch and bound for a network whose first bonds are those of an embedded graph, and whose few others are
/// left out of it. It looks only for states below `ceiling`, and proves no bound beyond that.
/// `known_spacing`, unless it is 0, divides every difference of energies.
///
/// The T-join of the graph, with the bonds that are left out taken as satisfied, is a lower bound. Either
/// some state breaks just these bonds, or some cycle is frustrated by them, and then each state differs on
/// one of its bonds. A bond is rigid if changing it takes the bound beyond the best energy, and a cycle of
/// rigid bonds closes the node. The search steers a cycle round the flexible bonds, and branches on those
/// that it cannot avoid. On a torus this also finds the state of the given boundary condition.
Outcome search_crossings(const model::Graph& graph, const transfer::Network& network, Int128 ceiling,
                         const SearchWatcher& watcher, Int128 known_spacing = 0);

}  // namespace kasteleyn::solving
