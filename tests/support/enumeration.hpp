#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "kasteleyn/model.hpp"
#include "model/couplings.hpp"
#include "model/graph.hpp"

/// Oracles for tests. They follow the definitions, and share no code with the solvers.
namespace kasteleyn::support {

/// -sum J s s sigma.
Int128 state_energy(const model::Graph& graph, const model::Couplings& couplings,
                    std::span<const std::int8_t> sites, model::Twist twist);

/// The least energy under each twist, over all states of at most 26 sites.
std::array<Int128, 4> enumerate_twists(const model::Graph& graph, const model::Couplings& couplings);

/// The least energy over all twists of a torus, or under twist 0 of any other graph.
Int128 enumerate_extended(const model::Graph& graph, const model::Couplings& couplings);

/// The energy of a state in the terms' own convention, offset included. Pins are ignored.
Number terms_energy(const Terms& terms, std::span<const std::int8_t> spins);

/// The least such energy over the states of at most 20 spins that obey the pins.
Number enumerate_terms(const Terms& terms);

}  // namespace kasteleyn::support
