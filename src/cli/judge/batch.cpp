#include "kasteleyn/batch.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <utility>

#include "cli/campaign/print.hpp"
#include "cli/commands.hpp"
#include "cli/common/progress_bar.hpp"
#include "cli/common/shared_options.hpp"
#include "cli/common/stop_signal.hpp"
#include "cli/judge/name_cell.hpp"
#include "cli/solve/answer.hpp"

namespace kasteleyn::cli {
namespace {

/// Prints each row as it comes.
class BatchPrinter {
 public:
  BatchPrinter(const Arguments& arguments, const ReadOptions& reading, std::size_t name_width)
      : arguments_(arguments),
        reading_(reading),
        style_(read_style(arguments)),
        request_{false, !arguments.has("--no-spins")},
        name_width_(name_width) {
    if (style_ == Style::csv) {
      fmt::print(
          "file,energy,energy_per_spin,status,lower_bound,boundary,cut,objective,magnetization,spin_count,"
          "bond_count,convention,method,seconds,error\n");
    } else if (style_ == Style::json) {
      json_.open('{');
      json_.key("rows").open('[');
    }
  }

  /// Takes the model and the result out of the row.
  void print(BatchRow& row) {
    const std::string& file = row.file.native();
    name_width_ = std::max(name_width_, file.size());
    if (rows_++ == 0 && style_ == Style::table) {
      fmt::print(layout, "file", name_width_, "energy", "status", "boundary", "convention", "spins", "bonds",
                 "geometry", "");
    }
    if (!row.result) {
      ++failures_;
      print_error(file, row.error);
      return;
    }
    unproven_ += row.result->status == Status::optimal ? 0 : 1;
    Problem problem = problem_of(arguments_, reading_, file, std::move(row.input.value()));
    problem.names_file_as_given = true;
    Answer answer;
    answer.results.push_back(std::move(*row.result));
    if (style_ == Style::json) {
      write_answer(json_, problem, answer, request_);
    } else {
      print_line(problem, answer.main(), Figures(problem.model, answer, answer.main()));
    }
  }

  ExitCode finish(bool is_complete) {
    if (style_ == Style::json) {
      json_.close(']');
      json_.close('}');
      json_.finish();
    }
    static_cast<void>(std::fflush(stdout));  // A failure shows at the last flush.
    if (!is_complete) warn(fmt::format("stopped early, after {} files", rows_));
    if (unproven_ > 0) warn(fmt::format("{} of {} answers are not proven optimal", unproven_, rows_));
    if (failures_ > 0) {
      warn(fmt::format("{} of {} files could not be solved; their rows say why", failures_, rows_));
      return ExitCode::bad_input;
    }
    return is_complete && unproven_ == 0 ? ExitCode::done : ExitCode::unproven;
  }

 private:
  static constexpr std::string_view layout = "{:<{}}  {:>16}  {:<7}  {:<8}  {:<10}  {:>7}  {:>7}  {}{}\n";

  void print_error(const std::string& file, const std::string& error) {
    if (style_ == Style::json) {
      json_.open('{');
      json_.key("file").text(file);
      json_.key("error").text(error);
      json_.close('}');
    } else if (style_ == Style::csv) {
      fmt::print("{},,,,,,,,,,,,,,{}\n", name_cell(file), name_cell(error));
    } else {
      fmt::print("{:<{}}  error: {}\n", file, name_width_, error);
    }
  }

  void print_line(const Problem& problem, const Result& result, const Figures& figures) const {
    const Model& model = problem.model;
    if (style_ == Style::csv) {
      fmt::print("{},{},{},{},{},{},{},{},{},{},{},{},{},{},\n", name_cell(problem.file), figures.energy,
                 result.energy_per_spin, to_string(result.status), figures.lower_bound,
                 to_string(result.boundary), figures.cut.value_or(""), figures.objective.value_or(""),
                 result.magnetization, model.spin_count(), model.bond_count(), to_string(model.convention()),
                 result.method, result.seconds);
      return;
    }
    std::string notes;
    if (figures.cut) notes += "; cut " + *figures.cut;
    if (figures.objective) notes += "; objective " + *figures.objective;
    if (result.status != Status::optimal) notes += "; lower bound " + figures.lower_bound;
    fmt::print(layout, problem.file, name_width_, figures.energy, to_string(result.status),
               to_string(result.boundary), to_string(model.convention()), model.spin_count(),
               model.bond_count(), model.geometry(), notes);
  }

  const Arguments& arguments_;
  const ReadOptions& reading_;
  Style style_;
  Request request_;
  std::size_t name_width_;
  JsonStream json_;
  std::size_t rows_ = 0;
  std::size_t failures_ = 0;
  std::size_t unproven_ = 0;
};

ExitCode run_batch(const Arguments& arguments) {
  ProgressBar bar;
  const BatchOptions options = {
      .reading = read_options(arguments, read_boundary(arguments)),
      .method = method_from_string(arguments.text("--method").value_or("auto")),
      .threads = read_threads(arguments),
      .time_limit = read_time_limit(arguments),
      .should_stop = stop_requested,
      .on_progress = [&bar](const Progress& progress) { show_progress(bar, progress, "solving"); },
  };
  std::vector<std::filesystem::path> files;
  std::vector<std::string> names = arguments.texts("FILE");
  files.reserve(names.size());
  std::size_t name_width = std::string_view("file").size();
  for (std::string& name : names) {
    name_width = std::max(name_width, name.size());
    files.emplace_back(std::move(name));
  }
  BatchPrinter printer(arguments, options.reading, name_width);
  const bool shares_terminal = isatty(STDOUT_FILENO) != 0;
  const auto on_row = [&](BatchRow&& row) {
    if (shares_terminal || !row.warnings.empty()) bar.clear();
    for (const std::string& warning : row.warnings) warn(warning);
    printer.print(row);
  };
  catch_stop_signals();
  const bool is_complete = solve_files(files, on_row, options);
  bar.clear();
  return printer.finish(is_complete);
}

}  // namespace

Command batch_command() {
  Command command{
      "batch",
      "Solve many files on all cores, and print a row for each",
      {{"FILE", "", "The models; a folder stands for the files in it", Option::Count::at_least_one}},
      run_batch};
  return command.add(reading_options())
      .add({
          boundary_option(),
          {"--method", "M", "auto (default), city, barahona, bieche or transfer"},
          {"--json", "", "Print the rows as JSON"},
          {"--csv", "", "Print the rows as CSV"},
          {"--no-spins", "", "Leave spins and labels out of the JSON"},
          threads_option(),
          {"--time-limit", "SECONDS", "Stop each file after this time with what was found"},
      });
}

}  // namespace kasteleyn::cli
