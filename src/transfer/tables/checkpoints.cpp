#include "transfer/tables/checkpoints.hpp"

#include <algorithm>
#include <cmath>

namespace kasteleyn::transfer {
namespace {

/// The share of `tables` to pass before the next of `checkpoints`. With r repeats, c checkpoints cover
/// (c + r) choose r tables.
double share_before_checkpoint(double tables, double checkpoints) {
  double repeats = 1;
  double covered = checkpoints + 1;
  while (covered < tables) {
    ++repeats;
    covered *= (checkpoints + repeats) / repeats;
  }
  // Of the splits that need no more repeats, this one leaves the most stages with one fewer.
  const double fewer = covered * repeats / (checkpoints + repeats);
  const double fewer_still = fewer * (repeats - 1) / (checkpoints + repeats - 1);
  return std::max(fewer_still, tables - (covered - fewer)) / tables;
}

}  // namespace

Footprint::Footprint(const Plan& plan) {
  double held = 0;
  for (const Stage& stage : plan.stages) {
    total += static_cast<double>(stage.pack_count());
    held += static_cast<double>(stage.pack_count());
    peak = std::max(peak, held);
    plan.for_each_input(
        stage, [&](std::uint32_t input) { held -= static_cast<double>(plan.stages[input].pack_count()); });
    waiting = std::max(waiting, held);
  }
}

std::vector<Leg> schedule_way_back(const Plan& plan, double room) {
  const Footprint footprint(plan);
  const double waiting = footprint.waiting;
  std::vector<double> made_before = {0};
  for (const Stage& stage : plan.stages) {
    made_before.push_back(made_before.back() + static_cast<double>(stage.pack_count()));
  }
  const auto first_to_reach = [&made_before](double made, std::uint32_t begin, std::uint32_t end) {
    const auto found = std::lower_bound(made_before.begin() + begin, made_before.begin() + end, made);
    return static_cast<std::uint32_t>(found - made_before.begin());
  };
  struct Checkpoint {
    std::uint32_t stage;
    double room_left;
  };
  // The next checkpoint on the way to `last`, or else that stage itself.
  const auto after = [&](Checkpoint from, std::uint32_t last) -> Checkpoint {
    const auto [stage, left] = from;
    const double ahead = made_before[last] - made_before[stage];
    std::uint32_t next = stage + 1;
    if (ahead > left && left < waiting) {
      // Small tables at the end may still fit, in the room that making a table takes. Otherwise each of them
      // would cost all the large ones again.
      const double spare = left + (footprint.peak - waiting);
      return {first_to_reach(made_before[last] - spare, next, last), spare};
    }
    if (ahead > left) {
      const double share = share_before_checkpoint(ahead / waiting, std::floor(left / waiting));
      next = first_to_reach(made_before[stage] + (ahead * share), next, last - 1);
    }
    // Tables that are older than the checkpoint before are shared with it.
    return {next, left - std::min(waiting, made_before[next] - made_before[stage])};
  };
  std::vector<Checkpoint> checkpoints = {{0, room}};
  std::vector<Leg> legs;
  for (auto last = static_cast<std::uint32_t>(plan.stages.size()); last-- > 0;) {
    while (checkpoints.back().stage > last) checkpoints.pop_back();
    while (checkpoints.back().stage + 1 < last) {
      const Checkpoint next = after(checkpoints.back(), last);
      if (next.stage == last) break;
      legs.push_back({checkpoints.back().stage, next.stage, false});
      checkpoints.push_back(next);
    }
    legs.push_back({checkpoints.back().stage, last, true});
  }
  return legs;
}

}  // namespace kasteleyn::transfer
