#pragma once

#include <cstdint>

#include "kasteleyn/disorder.hpp"
#include "model/instance.hpp"

namespace kasteleyn::model {

/// Draws the samples of one family into the same memory. Copies share the graph.
class Sampler {
 public:
  explicit Sampler(const Family& family);

  /// Valid until the next draw.
  const Instance& draw(std::uint64_t index, unsigned threads = 1);

 private:
  Family family_;
  Instance instance_;
};

}  // namespace kasteleyn::model
