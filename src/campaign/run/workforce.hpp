#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <vector>

#include "campaign/ledger/rounds.hpp"
#include "campaign/ledger/sums.hpp"
#include "kasteleyn/campaign.hpp"

namespace kasteleyn::campaign {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

struct Task {
  std::size_t size = 0;  ///< The place in Campaign::sizes.
  Range range;
  bool keeps_samples = false;
};

/// The first sums.count samples of a task. A worker leaves the rest if they take too long or are abandoned.
struct Outcome {
  Task task;
  Sums sums;
  std::vector<Sample> samples;
};

/// Whoever does the tasks: threads, or the ranks of a cluster. One thread drives it.
class Workforce {
 public:
  Workforce() = default;
  Workforce(const Workforce&) = delete;
  Workforce& operator=(const Workforce&) = delete;
  virtual ~Workforce() = default;

  /// How many tasks may be under way at once.
  [[nodiscard]] virtual std::size_t capacity() const = 0;
  /// How long a task should take for the cost of handing it over not to matter.
  [[nodiscard]] virtual Seconds task_time() const = 0;
  virtual void start(const Task& task) = 0;
  /// Every task has exactly one outcome, or else throws here what its worker threw.
  virtual std::optional<Outcome> wait(Seconds timeout) = 0;
  /// Makes all tasks, now and later, end as soon as they can.
  virtual void abandon() = 0;
};

/// run_campaign, on the given workers.
Report run_on(Workforce& workforce, const Campaign& campaign, const CampaignOptions& options);

}  // namespace kasteleyn::campaign
