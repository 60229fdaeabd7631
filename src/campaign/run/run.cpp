#include <algorithm>
#include <memory>
#include <utility>

#include "campaign/analysis/report.hpp"
#include "campaign/run/checks.hpp"
#include "campaign/run/scheduler.hpp"
#include "campaign/run/thread_pool.hpp"
#include "campaign/run/worker.hpp"
#include "campaign/store/store.hpp"

namespace kasteleyn {
namespace campaign {
namespace {

constexpr Seconds poll_interval{0.1};
constexpr Seconds save_interval{1};
/// After a stop, the tasks under way get this long to end by themselves, which leaves no gap.
constexpr Seconds grace_time{0.3};

/// One run of a campaign: keeps the workers busy and the store current.
class Run {
 public:
  /// `store` may be null.
  Run(Workforce& workforce, Scheduler& scheduler, const CampaignOptions& options, Book& book,
      StoreWriter* store)
      : workforce_(&workforce), scheduler_(&scheduler), options_(&options), book_(&book), store_(store) {}

  void finish() {
    save();
    do {
      bool collected = false;
      try {
        collected = collect();
        poll_caller();
        hand_out();
      } catch (...) {
        save();
        throw;
      }
      // Just after a worker got its next task, it will not have to wait for the disk.
      if (since(last_save_) >= (collected ? save_interval : 1.5 * save_interval)) save();
    } while (under_way_ > 0 || (!stopped_ && !scheduler_->goals_met()));
    save();
  }

  [[nodiscard]] bool interrupted() const { return interrupted_; }

 private:
  static Seconds since(Clock::time_point moment) { return Clock::now() - moment; }

  void poll_caller() {
    const double elapsed = since(start_).count();
    if (elapsed >= next_poll_) {
      next_poll_ = elapsed + poll_interval.count();
      interrupted_ = interrupted_ || (options_->should_stop && options_->should_stop());
      CampaignProgress progress = scheduler_->progress();
      if (options_->time_limit > 0)
        progress.fraction = std::clamp(elapsed / *options_->time_limit, progress.fraction, 1.0);
      if (options_->on_progress) options_->on_progress(progress);
    }
    if (!stopped_ && (interrupted_ || (options_->time_limit && elapsed >= *options_->time_limit))) {
      stopped_ = true;
      stopped_at_ = Clock::now();
    }
  }

  void hand_out() {
    if (stopped_) {
      if (since(stopped_at_) >= grace_time) workforce_->abandon();
      return;
    }
    for (; under_way_ < workforce_->capacity(); ++under_way_) {
      const std::optional<Task> task = scheduler_->next_task(*workforce_);
      if (!task) break;
      workforce_->start(*task);
    }
    if (under_way_ > 0 && scheduler_->goals_met()) workforce_->abandon();
  }

  bool collect() {
    std::optional<Outcome> outcome = under_way_ > 0 ? workforce_->wait(poll_interval) : std::nullopt;
    if (!outcome) return false;
    --under_way_;
    scheduler_->accept(std::move(*outcome));
    has_news_ = true;
    return true;
  }

  void save() {
    if (store_ == nullptr || !has_news_) return;
    store_->save(*book_);
    has_news_ = false;
    last_save_ = Clock::now();
  }

  Workforce* workforce_;
  Scheduler* scheduler_;
  const CampaignOptions* options_;
  Book* book_;
  StoreWriter* store_;
  Clock::time_point start_ = Clock::now();
  Clock::time_point last_save_ = start_;
  Clock::time_point stopped_at_ = start_;
  double next_poll_ = 0;  ///< In seconds since the start.
  std::size_t under_way_ = 0;
  bool stopped_ = false;
  bool interrupted_ = false;  ///< By the caller, not by the time limit.
  bool has_news_ = true;
};

}  // namespace

Report run_on(Workforce& workforce, const Campaign& campaign, const CampaignOptions& options) {
  check_request(campaign, options);
  std::vector<SizeInfo> sizes;
  sizes.reserve(campaign.sizes.size());
  for (std::size_t size = 0; size < campaign.sizes.size(); ++size) {
    sizes.push_back(describe_size(family_at(campaign, size)));
  }

  Book book = {Identity::of(campaign), options.keep_samples, {}};
  const auto store = options.store.empty() ? nullptr : std::make_unique<StoreWriter>(options.store);
  if (std::optional<Book> stored = store ? store->read() : std::nullopt) {
    check_continues(*stored, campaign, options);
    book = std::move(*stored);
  }
  Scheduler scheduler(campaign.sizes, sizes, options.shard, book);
  Run run(workforce, scheduler, options, book, store.get());
  run.finish();

  // Without another goal, the time limit is the planned end.
  const bool has_goal = std::ranges::any_of(
      campaign.sizes, [](const SizeGoal& size) { return size.samples || size.target_error; });
  Report report = make_report(book, options.shard.count == 1);
  report.stopped_early = !scheduler.goals_met() && (has_goal || run.interrupted());
  return report;
}

}  // namespace campaign

Report run_campaign(const Campaign& campaign, const CampaignOptions& options) {
  CampaignOptions settled = options;
  settled.threads = campaign::affordable_threads(campaign, options.threads);
  campaign::ThreadPool threads(campaign, settled);
  return campaign::run_on(threads, campaign, settled);
}

}  // namespace kasteleyn
