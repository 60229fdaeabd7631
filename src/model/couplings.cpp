#include "model/couplings.hpp"

#include <limits>

#include "base/memory.hpp"

namespace kasteleyn::model {

Couplings zero_couplings(std::size_t count, Int128 largest) {
  if (largest <= std::numeric_limits<std::int32_t>::max()) return base::large_vector<std::int32_t>(count);
  if (largest <= std::numeric_limits<std::int64_t>::max()) return base::large_vector<std::int64_t>(count);
  return base::large_vector<Int128>(count);
}

void CouplingSums::widen() {
  if (const auto* narrow = std::get_if<std::vector<std::int32_t>>(&sums_)) {
    sums_ = std::vector<std::int64_t>(narrow->begin(), narrow->end());
  } else {
    const auto& middle = std::get<std::vector<std::int64_t>>(sums_);
    sums_ = std::vector<Int128>(middle.begin(), middle.end());
  }
}

}  // namespace kasteleyn::model
