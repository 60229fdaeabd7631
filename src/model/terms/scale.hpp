#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "kasteleyn/model.hpp"
#include "model/couplings.hpp"

namespace kasteleyn::model {

/// Numbers as integer multiples of one unit.
struct Scaled {
  Couplings integers;
  Number unit;
  /// If they had to be rounded: a bound on the sum of the errors.
  std::optional<Number> rounding_error;
};

/// Exact if any unit 2^a 5^b keeps the sum of the magnitudes below `limit`, which is at least 2^119.
Scaled to_common_unit(std::span<const Terms::Term> terms, Int128 limit);

}  // namespace kasteleyn::model
