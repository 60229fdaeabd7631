#include "solve/matching/deep_stack.hpp"

#include <pthread.h>

#include <chrono>
#include <future>
#include <system_error>

namespace kasteleyn::solving {
namespace {

/// A joining thread with a chosen stack size, which std::jthread does not offer.
class SizedThread {
 public:
  SizedThread(std::size_t stack_bytes, std::packaged_task<void()>& job) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    int error = pthread_attr_setstacksize(&attributes, stack_bytes);
    if (error == 0) error = pthread_create(&thread_, &attributes, &run, &job);
    pthread_attr_destroy(&attributes);
    if (error != 0) throw std::system_error(error, std::generic_category(), "cannot start a thread");
  }
  SizedThread(const SizedThread&) = delete;
  SizedThread& operator=(const SizedThread&) = delete;
  ~SizedThread() { pthread_join(thread_, nullptr); }

 private:
  static void* run(void* job) {
    (*static_cast<std::packaged_task<void()>*>(job))();
    return nullptr;
  }

  pthread_t thread_{};
};

}  // namespace

void run_on_deep_stack(std::size_t stack_bytes,
                       const std::function<void(const std::atomic<bool>& stop)>& task,
                       const std::function<bool()>& should_stop) {
  constexpr std::chrono::milliseconds poll_interval(20);
  std::atomic<bool> stop = false;
  std::packaged_task<void()> job([&] { task(stop); });
  std::future<void> done = job.get_future();
  const SizedThread thread(stack_bytes, job);
  try {
    while (should_stop && !stop && done.wait_for(poll_interval) == std::future_status::timeout) {
      stop = should_stop();
    }
  } catch (...) {
    stop = true;
    throw;
  }
  done.get();
}

}  // namespace kasteleyn::solving
