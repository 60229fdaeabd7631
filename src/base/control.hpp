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

/// For a step of a job, which takes its progress from one fraction to another. It refers to `whole`.
inline Control part_of(const Control& whole, double from, double to) {
  Control part = whole;
  if (whole.on_fraction_done)
    part.on_fraction_done = [&whole, from, to](double fraction) {
      whole.on_fraction_done(from + (fraction * (to - from)));
    };
  return part;
}

}  // namespace kasteleyn::base
