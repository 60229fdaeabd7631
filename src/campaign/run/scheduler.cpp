#include "campaign/run/scheduler.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "campaign/analysis/estimator.hpp"

namespace kasteleyn::campaign {
namespace {

/// Fewer samples give too rough an error to stop on.
constexpr std::uint64_t first_target_test = 64;

double real(std::uint64_t count) {
  return static_cast<double>(count);
}

}  // namespace

Scheduler::Scheduler(const std::vector<SizeGoal>& goals, const std::vector<SizeInfo>& sizes, Shard shard,
                     Book& book)
    : book_(&book), shard_(shard) {
  for (std::size_t size = 0; size < goals.size(); ++size) {
    tracks_.push_back(open_track(goals[size], sizes[size]));
    test_target(tracks_.back());
  }
}

Scheduler::Track Scheduler::open_track(const SizeGoal& goal, const SizeInfo& info) {
  Track track;
  track.goal = goal;
  track.ledger = book_->open_ledger(info);
  Ledger& ledger = book_->ledgers[track.ledger];
  if (shard_.count == 1) ledger.shards.clear();
  if (std::ranges::count(ledger.shards, shard_) == 0) ledger.shards.push_back(shard_);
  track.finished_before = ledger.finished();
  track.end = goal.samples.value_or(most_samples);

  // The tests before the counted samples' end have failed in an earlier run, or were not asked for.
  const std::uint64_t counted = std::max(first_target_test, ledger.counted_end());
  track.next_test = round_of(counted - 1).end;
  if (ledger.target_met_at < track.end) ledger.target_met_at.reset();
  // Sizes without a goal share the time by their spins.
  track.expected_end = goal.samples.value_or(most_samples / info.spin_count);
  if (goal.target_error) track.expected_end = std::min(track.end, track.next_test);
  return track;
}

Range Scheduler::next_range(const Track& track) const {
  Range range = track.returned.empty() ? book_->ledgers[track.ledger].next_missing(track.cursor, shard_)
                                       : track.returned.back();
  range.first = std::min(range.first, track.end);
  range.end = std::min(range.end, track.end);
  return range;
}

std::uint64_t Scheduler::task_length(const Track& track, const Workforce& workforce) const {
  if (track.timed_seconds <= 0) return 1;
  const double in_time = workforce.task_time().count() * real(track.timed_samples) / track.timed_seconds;
  // Shorter tasks near the end let the workers finish together.
  const double fair_share =
      real(track.end - std::min(track.cursor, track.end)) / real(shard_.count * workforce.capacity());
  return static_cast<std::uint64_t>(std::max(1.0, std::min(in_time, fair_share)));
}

std::optional<Task> Scheduler::next_task(const Workforce& workforce) {
  std::optional<Task> task;
  double least_share = 0;
  for (std::size_t size = 0; size < tracks_.size(); ++size) {
    const Range range = next_range(tracks_[size]);
    const double share = real(range.first) / real(tracks_[size].expected_end);
    if (range.size() == 0 || (task && share >= least_share)) continue;
    task = {size, range, book_->keeps_samples};
    least_share = share;
  }
  if (!task) return task;

  Track& track = tracks_[task->size];
  Range& range = task->range;
  range.end = std::min(range.end, range.first + task_length(track, workforce));
  if (track.returned.empty()) {
    track.cursor = range.end;
  } else {
    track.returned.back().first = range.end;
    if (track.returned.back().size() == 0) track.returned.pop_back();
  }
  return task;
}

void Scheduler::accept(Outcome outcome) {
  Track& track = tracks_[outcome.task.size];
  Ledger& ledger = book_->ledgers[track.ledger];
  const Range range = outcome.task.range;
  const Range undone = {range.first + outcome.sums.count, range.end};
  if (undone.size() > 0 && undone.first < track.end) track.returned.push_back(undone);
  track.timed_samples += outcome.sums.count;
  track.timed_seconds += outcome.sums.seconds;
  ledger.add(range.first, std::move(outcome.sums));
  ledger.unsaved_samples.insert(ledger.unsaved_samples.end(), outcome.samples.begin(), outcome.samples.end());
  test_target(track);
}

void Scheduler::test_target(Track& track) {
  if (!track.goal.target_error) return;
  Ledger& ledger = book_->ledgers[track.ledger];
  for (; track.next_test <= std::min(track.end, ledger.counted_end());
       track.next_test = round_of(track.next_test).end) {
    const double error = energy_per_spin(ledger.sums_before(track.next_test), ledger.info).error;
    const double excess = error / *track.goal.target_error;
    if (excess <= 1) {
      ledger.target_met_at = track.end = track.next_test;
      track.returned.clear();
    }
    const double needed = real(track.next_test) * std::max(1.0, excess * excess);
    track.expected_end = static_cast<std::uint64_t>(std::min(real(track.end), needed));
  }
}

bool Scheduler::goals_met() const {
  return std::ranges::all_of(tracks_, [this](const Track& track) {
    return book_->ledgers[track.ledger].next_missing(0, shard_).first >= track.end;
  });
}

CampaignProgress Scheduler::progress() const {
  CampaignProgress progress;
  double done = 0;
  double left = 0;
  for (const Track& track : tracks_) {
    const Ledger& ledger = book_->ledgers[track.ledger];
    const double spins = real(ledger.info.spin_count);
    progress.samples += ledger.finished();
    done += spins * real(ledger.finished() - track.finished_before);
    left += spins * std::max(0.0, (real(track.expected_end) / shard_.count) - real(ledger.finished()));
  }
  progress.fraction = left > 0 ? done / (done + left) : 1;
  return progress;
}

}  // namespace kasteleyn::campaign
