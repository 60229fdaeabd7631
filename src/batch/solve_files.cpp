#include <dirent.h>
#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <map>
#include <memory>
#include <mutex>
#include <new>
#include <system_error>
#include <thread>
#include <unordered_set>
#include <utility>

#include "base/parallel.hpp"
#include "io/errors.hpp"
#include "kasteleyn/batch.hpp"
#include "kasteleyn/error.hpp"

namespace kasteleyn {
namespace batch {
namespace {

namespace fs = std::filesystem;

/// Some paths that are known to be no folders. A long list mostly comes from one folder, and listing that is
/// much quicker than asking about each path.
std::unordered_set<std::string> known_files(std::span<const fs::path> paths) {
  constexpr std::size_t long_list = 100;
  std::unordered_set<std::string> known;
  if (paths.size() < long_list) return known;
  const std::string& first = paths.front().native();
  const std::string folder = first.substr(0, first.rfind('/') + 1);
  const std::unique_ptr<DIR, int (*)(DIR*)> listing(opendir(folder.empty() ? "." : folder.c_str()), closedir);
  known.reserve(paths.size());
  while (listing && known.size() < 4 * paths.size()) {
    const dirent* const entry = readdir(listing.get());  // NOLINT(concurrency-mt-unsafe): the stream is ours.
    if (entry == nullptr) break;
    if (entry->d_type == DT_REG) known.insert(folder + entry->d_name);
  }
  return known;
}

/// A folder without files stays in the list, and so gets an error row.
std::vector<fs::path> files_among(std::span<const fs::path> paths) {
  std::vector<fs::path> files;
  files.reserve(paths.size());
  const std::unordered_set<std::string> known = known_files(paths);
  for (const fs::path& path : paths) {
    const std::size_t first = files.size();
    std::error_code unknown;
    if (path.native() != "-" && !known.contains(path.native()) && fs::is_directory(path, unknown)) {
      std::vector<std::string> names;
      for (const fs::directory_entry& entry : fs::directory_iterator(path, unknown)) {
        const bool is_hidden = entry.path().filename().string().starts_with('.');
        // Opening a pipe would wait for ever.
        if (!is_hidden && !entry.is_directory(unknown) && !entry.is_other(unknown))
          names.push_back(entry.path().native());
      }
      std::ranges::sort(names);
      files.insert(files.end(), names.begin(), names.end());
    }
    if (files.size() == first) files.push_back(path);
  }
  return files;
}

BatchRow solve_file(fs::path path, ReadOptions reading, const SolveOptions& options, Solver& solver) {
  BatchRow row;
  const fs::path& file = row.file = std::move(path);
  reading.on_warning = [&row](const std::string& warning) { row.warnings.push_back(warning); };
  try {
    row.input = read_model(file, reading);
    row.result = io::naming_input(file, [&] { return solver.solve(row.input->model, options); });
  } catch (const InputError& error) {
    row.error = error.what();
  } catch (const std::system_error& error) {
    row.error = fmt::format("{}: {}", io::input_name(file), error.what());
  } catch (const std::bad_alloc&) {
    solver = Solver();
    row.error = io::input_name(file) + ": out of memory";
  }
  return row;
}

/// The calling thread solves files like the others, and hands over finished rows in between. So no thread
/// has to be woken for a row, which would cost as much as a small file.
class BatchRun {
 public:
  BatchRun(std::vector<fs::path> files, const std::function<void(BatchRow)>& on_row,
           const BatchOptions& options)
      : files_(std::move(files)), on_row_(on_row), options_(options) {}

  bool run() {
    const unsigned threads = options_.threads == 0 ? base::available_cores() : options_.threads;
    const auto workers = static_cast<unsigned>(std::clamp<std::size_t>(files_.size(), 1, threads));
    SolveOptions solving;
    solving.method = options_.method;
    solving.threads = threads / workers;
    solving.time_limit = options_.time_limit;
    solving.should_stop = [this] { return is_stopped_.load(); };
    {
      std::vector<std::jthread> others;
      stopping_on_failure([&] {
        while (others.size() + 1 < workers) {
          others.emplace_back([this, solving] { stopping_on_failure([&] { work(solving); }); });
        }
        solving.should_stop = [this] { return poll(); };
        lead(solving);
      });
    }
    if (failure_) std::rethrow_exception(failure_);
    return handed_over_ == files_.size();
  }

 private:
  using Lock = std::unique_lock<std::mutex>;

  /// No further file is begun while so many spins wait behind a slow one.
  static constexpr std::size_t most_waiting_spins = std::size_t{1} << 23;

  static std::size_t spins_in(const BatchRow& row) { return row.input ? row.input->model.spin_count() : 1; }

  [[nodiscard]] bool is_drained() const { return is_stopped_ || begun_ == files_.size(); }
  [[nodiscard]] bool has_room() const { return waiting_spins_ < most_waiting_spins; }

  void solve_next(Lock& lock, const SolveOptions& solving, Solver& solver) {
    const std::size_t index = begun_++;
    lock.unlock();
    BatchRow row = solve_file(std::move(files_[index]), options_.reading, solving, solver);
    lock.lock();
    waiting_spins_ += spins_in(row);
    waiting_.emplace(index, std::move(row));
    changed_.notify_all();
  }

  void work(const SolveOptions& solving) {
    Solver solver;
    Lock lock(mutex_);
    while (true) {
      changed_.wait(lock, [this] { return is_drained() || has_room(); });
      if (is_drained()) return;
      solve_next(lock, solving, solver);
    }
  }

  void lead(const SolveOptions& solving) {
    Solver solver;
    while (true) {
      poll();
      Lock lock(mutex_);
      if (failure_ || (is_drained() && handed_over_ == begun_)) return;
      if (auto next = waiting_.extract(handed_over_)) {
        waiting_spins_ -= spins_in(next.mapped());
        changed_.notify_all();
        lock.unlock();
        hand_over(std::move(next.mapped()));
      } else if (!is_drained() && begun_ == handed_over_) {
        // No row is before this one, so it need not wait.
        fs::path& file = files_[begun_++];
        lock.unlock();
        hand_over(solve_file(std::move(file), options_.reading, solving, solver));
      } else if (!is_drained() && has_room()) {
        solve_next(lock, solving, solver);
      } else {
        changed_.wait_for(lock, std::chrono::milliseconds(50));
      }
    }
  }

  void hand_over(BatchRow&& row) {
    on_row_(std::move(row));
    const double fraction = static_cast<double>(++handed_over_) / static_cast<double>(files_.size());
    if (options_.on_progress) options_.on_progress({fraction, {}, {}});
  }

  /// On the calling thread only.
  bool poll() {
    if (!is_stopped_ && options_.should_stop && options_.should_stop()) stop(nullptr);
    return is_stopped_;
  }

  void stop(const std::exception_ptr& failure) {
    const Lock lock(mutex_);
    if (!failure_) failure_ = failure;
    is_stopped_ = true;
    changed_.notify_all();
  }

  void stopping_on_failure(const std::function<void()>& step) {
    try {
      step();
    } catch (...) {
      stop(std::current_exception());
    }
  }

  std::vector<fs::path> files_;  ///< Each goes to its row.
  const std::function<void(BatchRow)>& on_row_;
  const BatchOptions& options_;
  std::size_t handed_over_ = 0;
  std::atomic<bool> is_stopped_ = false;

  std::mutex mutex_;  ///< Guards what follows.
  std::condition_variable changed_;
  std::size_t begun_ = 0;
  std::map<std::size_t, BatchRow> waiting_;
  std::size_t waiting_spins_ = 0;
  std::exception_ptr failure_;
};

}  // namespace
}  // namespace batch

bool solve_files(std::span<const std::filesystem::path> paths, const std::function<void(BatchRow)>& on_row,
                 const BatchOptions& options) {
  if (options.time_limit && !(*options.time_limit >= 0)) {
    throw InputError(fmt::format("the time limit is {}; give seconds, 0 or more", *options.time_limit));
  }
  return batch::BatchRun(batch::files_among(paths), on_row, options).run();
}

}  // namespace kasteleyn
