#pragma once

#include <cstdint>
#include <vector>

#include "transfer/tables/plan.hpp"

namespace kasteleyn::transfer {

/// The sizes of a plan's tables, in packs.
struct Footprint {
  explicit Footprint(const Plan& plan);

  double total = 0;
  double waiting = 0;  ///< The most that are held between two stages,
  double peak = 0;     ///< and during one.
};

/// Drop the checkpoints beyond `from`, and go on from there to the start of `stage`. Then keep a checkpoint,
/// or else go back through that stage.
struct Leg {
  std::uint32_t from;
  std::uint32_t stage;
  bool goes_back;
};

/// A way to go back through all stages, last to first, in at most `room` packs beyond the footprint's peak.
/// It spaces the checkpoints binomially, as Griewank does, so that the passes grow very slowly as the room
/// shrinks.
std::vector<Leg> schedule_way_back(const Plan& plan, double room);

}  // namespace kasteleyn::transfer
