#pragma once

#include "solve/matching/perfect_matching.hpp"

namespace kasteleyn::bench {

struct TimedMatching {
  solving::MatchingGraph::Weight weight = 0;
  double processor_seconds = 0;
};

/// LEMON at its quickest, which the library's own routine is not: it cannot be stopped, its edges lie in
/// spatial order, and small weights take 32 bits. Only the algorithm is timed. Weights must be below 2^31.
TimedMatching time_matching(const solving::MatchingGraph& graph);

}  // namespace kasteleyn::bench
