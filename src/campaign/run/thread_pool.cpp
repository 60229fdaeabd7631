#include "campaign/run/thread_pool.hpp"

#include <utility>

#include "campaign/run/worker.hpp"

namespace kasteleyn::campaign {

ThreadPool::ThreadPool(const Campaign& campaign, const CampaignOptions& options)
    : campaign_(&campaign), sample_time_limit_(options.sample_time_limit) {
  for (unsigned started = 0; started < options.threads; ++started) {
    threads_.emplace_back([this](const std::stop_token& closing) { work(closing); });
  }
}

ThreadPool::~ThreadPool() {
  abandoned_ = true;
}

void ThreadPool::start(const Task& task) {
  const std::scoped_lock lock(mutex_);
  tasks_.push_back(task);
  has_task_.notify_one();
}

std::optional<Outcome> ThreadPool::wait(Seconds timeout) {
  std::unique_lock lock(mutex_);
  if (!has_result_.wait_for(lock, timeout, [this] { return !results_.empty(); })) return std::nullopt;
  auto result = std::move(results_.front());
  results_.pop_front();
  if (const auto* failure = std::get_if<std::exception_ptr>(&result)) std::rethrow_exception(*failure);
  return std::get<Outcome>(std::move(result));
}

void ThreadPool::work(const std::stop_token& closing) {
  std::optional<Worker> worker;
  std::unique_lock lock(mutex_);
  while (has_task_.wait(lock, closing, [this] { return !tasks_.empty(); })) {
    const Task task = tasks_.front();
    tasks_.pop_front();
    lock.unlock();
    std::variant<Outcome, std::exception_ptr> result;
    try {
      if (!worker) worker.emplace(*campaign_, sample_time_limit_, abandoned_);
      result = worker->perform(task);
    } catch (...) {
      result = std::current_exception();
      worker.reset();
    }
    lock.lock();
    results_.push_back(std::move(result));
    has_result_.notify_one();
  }
}

}  // namespace kasteleyn::campaign
