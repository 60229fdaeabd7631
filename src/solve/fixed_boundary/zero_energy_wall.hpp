#pragma once

#include <functional>

#include "solve/fixed_boundary/search_context.hpp"

namespace kasteleyn::solving {

/// Decides whether one of the extended ground states has this twist, and offers it or raises the bound.
///
/// The dual solution says of most bonds that no ground state changes them, or that changing them cannot
/// change the twist. What is left is narrow, or becomes so with a few more dual solutions, and goes to the
/// transfer matrix. Does nothing if that would compute more than `most_entries`, lacks memory or bits, or is
/// stopped.
void settle_zero_energy_wall(SearchContext& context, model::Twist twist, double most_entries,
                             const std::function<bool()>& may_go_on);

}  // namespace kasteleyn::solving
