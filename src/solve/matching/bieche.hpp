#pragma once

#include <optional>

#include "base/control.hpp"
#include "model/couplings.hpp"
#include "model/graph.hpp"

namespace kasteleyn::solving {

/// The broken bonds by the mapping of Bieche et al.: frustrated faces at most `r_max` bonds apart are matched
/// along lightest paths within that range. The result need not be optimal. Where the range admits no perfect
/// matching, it is doubled until it does. None if stopped.
std::optional<model::BondSet> bieche_broken_bonds(const model::Graph& graph,
                                                  const model::Couplings& couplings, unsigned r_max,
                                                  const base::Control& control);

}  // namespace kasteleyn::solving
