#pragma once

#include <algorithm>

namespace kasteleyn::support {

#ifdef KASTELEYN_SANITIZED
inline constexpr bool sanitized = true;
#else
inline constexpr bool sanitized = false;
#endif

/// The number of trials to run: `count`, or a twentieth of it under sanitizers.
constexpr unsigned trials(unsigned count) {
  return sanitized ? std::max(1U, count / 20) : count;
}

}  // namespace kasteleyn::support
