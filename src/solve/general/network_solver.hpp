#pragma once

#include <functional>
#include <string_view>

#include "base/control.hpp"
#include "solve/branching/outcome.hpp"
#include "solve/general/routes.hpp"

namespace kasteleyn::solving {

/// Is told the best energy so far, and a lower bound.
using BoundsReport = std::function<void(Int128, Int128)>;

/// Ground states of any graph within reach. When stopped early it still gives a state and a valid bound.
/// `obstacle` says why the graph has no embedding, for the UnsolvableError that refuses any other.
class NetworkSolver {
 public:
  /// Folds away what it can, splits the rest into blocks, and takes each by its quickest method.
  Outcome solve(transfer::Network network, std::string_view obstacle, const base::Control& control,
                const BoundsReport& report);

  /// By the transfer matrix alone.
  Outcome eliminate(transfer::Network network, const base::Control& control);

  OrderCache& orders() { return orders_; }

 private:
  OrderCache orders_;
};

}  // namespace kasteleyn::solving
