#pragma once

#include <optional>

#include "sums/pfaffian/surrogate.hpp"

namespace kasteleyn::sums {

/// An instance with small whole couplings that is proven to have the same ground states in a zero-temperature
/// ensemble, if rounding finds one. Its energies lie far enough apart for a sum to freeze in few bits.
std::optional<Surrogate> coarsen(const model::Instance& instance, const Ensemble& ensemble,
                                 const base::Control& control);

}  // namespace kasteleyn::sums
