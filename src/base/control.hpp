#pragma once

#include <functional>

namespace kasteleyn::base {

/// How a caller steers a long computation. The callbacks may be empty, and run on the caller's thread only.
struct Control {
  unsigned threads = 1;
  std::function<bool()> should_stop;
  std::function<void(double)> on_fraction_done;

  [[nodiscard]] bool stopped() const { return should_stop && should_stop(); }
};

}  // namespace kasteleyn::base
