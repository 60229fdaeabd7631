#pragma once

#include <optional>
#include <vector>

#include "campaign/ledger/ledger.hpp"
#include "campaign/run/workforce.hpp"

namespace kasteleyn::campaign {

/// Decides which samples come next and when a size is done. The sizes advance together, so that a campaign
/// can be fitted at any moment. Timing shapes the tasks, but never the set of samples that meets the goals.
class Scheduler {
 public:
  /// Opens a ledger in `book` for each size. The book must outlive the scheduler.
  Scheduler(const std::vector<SizeGoal>& goals, const std::vector<SizeInfo>& sizes, Shard shard, Book& book);

  /// None if all that is needed is finished or under way.
  std::optional<Task> next_task(const Workforce& workforce);
  void accept(Outcome outcome);

  [[nodiscard]] bool goals_met() const;
  [[nodiscard]] CampaignProgress progress() const;

 private:
  struct Track {
    SizeGoal goal;
    std::size_t ledger = 0;
    std::uint64_t end = 0;           ///< No sample from here on is wanted.
    std::uint64_t expected_end = 0;  ///< Where the goal will probably be met.
    std::uint64_t cursor = 0;        ///< The samples before it have been handed out.
    std::uint64_t next_test = 0;     ///< Where the target error is to be tested next.
    std::vector<Range> returned;     ///< Handed out, but given back undone.
    std::uint64_t finished_before = 0;
    std::uint64_t timed_samples = 0;
    double timed_seconds = 0;
  };

  Track open_track(const SizeGoal& goal, const SizeInfo& info);
  [[nodiscard]] Range next_range(const Track& track) const;
  [[nodiscard]] std::uint64_t task_length(const Track& track, const Workforce& workforce) const;
  void test_target(Track& track);

  Book* book_;
  Shard shard_;
  std::vector<Track> tracks_;  ///< One for each of Campaign::sizes.
};

}  // namespace kasteleyn::campaign
