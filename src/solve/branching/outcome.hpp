#pragma once

#include "solve/state/state.hpp"
#include "transfer/network.hpp"

namespace kasteleyn::solving {

/// A state of a network, and what is proven about it.
struct Outcome {
  transfer::Spins spins;
  Int128 energy = 0;
  Int128 lower_bound = 0;
  Means means{};

  [[nodiscard]] bool is_optimal() const { return lower_bound >= energy; }
};

}  // namespace kasteleyn::solving
