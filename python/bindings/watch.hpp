#pragma once

#include <chrono>
#include <optional>

#include "conversions.hpp"

namespace kasteleyn::python {

/// Runs long work without the GIL, and takes it back ten times a second for Python's signal handlers and for
/// a progress function. An exception from either stops the work in good order, and is raised afterwards.
class Watch {
 public:
  explicit Watch(std::optional<nb::callable> progress) : progress_(std::move(progress)) {}

  /// `work` is given the options, with their callbacks set.
  template <class Options, class Work>
  auto run(Options options, Work work) {
    options.should_stop = [this] {
      call_if_due(last_check_, [] {
        if (PyErr_CheckSignals() != 0) throw nb::python_error();
      });
      return error_.has_value();
    };
    if (progress_) {
      options.on_progress = [this](const auto& progress) {
        call_if_due(last_report_, [&] { report(progress); });
      };
    }
    try {
      auto outcome = without_gil([&] { return work(options); });
      if (!error_) return outcome;
    } catch (const InputError&) {
      if (!error_) throw;
    }
    throw std::move(*error_);
  }

 private:
  using Clock = std::chrono::steady_clock;

  template <class Call>
  void call_if_due(Clock::time_point& last, Call call) {
    if (error_ || Clock::now() - last < std::chrono::milliseconds(100)) return;
    const nb::gil_scoped_acquire gil;
    try {
      call();
    } catch (nb::python_error& error) {
      error_.emplace(std::move(error));
    }
    last = Clock::now();
  }

  void report(const Progress& progress) const {
    const auto real = [](const std::optional<Number>& number) {
      return number ? std::optional(number->to_double()) : std::nullopt;
    };
    (*progress_)(progress.fraction, nb::none(), real(progress.best_energy), real(progress.lower_bound));
  }

  void report(const CampaignProgress& progress) const {
    (*progress_)(progress.fraction, progress.samples, nb::none(), nb::none());
  }

  std::optional<nb::callable> progress_;
  Clock::time_point last_check_ = Clock::now();
  Clock::time_point last_report_ = last_check_;
  std::optional<nb::python_error> error_;
};

}  // namespace kasteleyn::python
