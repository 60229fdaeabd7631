#include "cli/common/stop_signal.hpp"

#include <atomic>
#include <csignal>
#include <cstdint>
#include <ctime>

namespace kasteleyn::cli {
namespace {

constexpr std::int64_t never = -1;
constexpr std::int64_t patience_ms = 1000;

std::atomic<std::int64_t> first_signal_ms = never;

void on_signal(int number) {
  timespec time{};
  clock_gettime(CLOCK_MONOTONIC, &time);
  const std::int64_t now_ms = (time.tv_sec * 1000) + (time.tv_nsec / 1'000'000);
  std::int64_t first_ms = never;
  if (first_signal_ms.compare_exchange_strong(first_ms, now_ms)) return;
  if (number == SIGINT && now_ms - first_ms >= patience_ms) {
    static_cast<void>(std::signal(SIGINT, SIG_DFL));
    static_cast<void>(std::raise(SIGINT));
  }
}

}  // namespace

void catch_stop_signals() {
  struct sigaction action{};
  action.sa_handler = on_signal;
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
}

bool stop_requested() {
  return first_signal_ms != never;
}

}  // namespace kasteleyn::cli
