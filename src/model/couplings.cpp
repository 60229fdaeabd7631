#include "model/couplings.hpp"

#include <limits>

namespace kasteleyn::model {

Couplings zero_couplings(std::size_t count, Int128 largest) {
  if (largest <= std::numeric_limits<std::int32_t>::max()) return std::vector<std::int32_t>(count);
  if (largest <= std::numeric_limits<std::int64_t>::max()) return std::vector<std::int64_t>(count);
  return std::vector<Int128>(count);
}

}  // namespace kasteleyn::model
