#include <fmt/format.h>

#include <algorithm>
#include <exception>
#include <filesystem>
#include <iterator>
#include <limits>
#include <utility>

#include "base/stopwatch.hpp"
#include "cli/commands.hpp"
#include "cli/common/progress_bar.hpp"
#include "cli/common/shared_options.hpp"
#include "cli/common/stop_signal.hpp"
#include "cli/solve/answer.hpp"
#include "io/write/output_file.hpp"
#include "kasteleyn/boundaries.hpp"
#include "kasteleyn/error.hpp"
#include "kasteleyn/io.hpp"
#include "kasteleyn/proof.hpp"

namespace kasteleyn::cli {
namespace {

enum class Question : std::uint8_t { ground_state, all_boundaries, domain_wall };

Question read_question(const Arguments& arguments) {
  const bool all = arguments.text("--boundary") == "all";
  const bool wall = arguments.has("--domain-wall");
  if (all && wall) throw InputError("give either --boundary all or --domain-wall");
  if ((all || wall) && arguments.has("--initial")) {
    throw InputError("--initial compares with one ground state; leave out --boundary all or --domain-wall");
  }
  if (wall && arguments.has("--proof")) {
    throw InputError("--proof is for one ground state; leave out --domain-wall");
  }
  if (all) return Question::all_boundaries;
  return wall ? Question::domain_wall : Question::ground_state;
}

SolveOptions read_solve_options(const Arguments& arguments) {
  SolveOptions options;
  options.method = method_from_string(arguments.text("--method").value_or("auto"));
  options.threads = read_threads(arguments);
  options.certify = arguments.has("--certify");
  options.time_limit = read_time_limit(arguments);
  if (const auto r_max = arguments.integer("--r-max", 1, std::numeric_limits<int>::max())) {
    if (options.method != Method::bieche) throw InputError("--r-max goes with --method bieche");
    options.r_max = static_cast<unsigned>(*r_max);
  }
  if (const auto name = arguments.text("--initial-boundary")) {
    if (!arguments.has("--initial")) throw InputError("--initial-boundary goes with --initial");
    options.initial_boundary = boundary_from_string(*name);
  }
  return options;
}

/// Neither needs to exist yet.
bool is_same_file(const std::filesystem::path& a, const std::filesystem::path& b) {
  std::error_code unknown;
  const std::filesystem::path resolved = weakly_canonical(absolute(a, unknown), unknown);
  return equivalent(a, b, unknown) ||
         (!resolved.empty() && resolved == weakly_canonical(absolute(b, unknown), unknown));
}

void check_proof_file(const Arguments& arguments) {
  const std::optional<std::string> proof = arguments.text("--proof");
  if (!proof) return;
  if (proof == "-") throw InputError("--proof takes a file, since the result goes to the standard output");
  for (const std::string_view name : {"FILE", "--initial", "--spins"}) {
    const std::optional<std::string> other = arguments.text(name);
    if (!other || !is_same_file(*other, *proof)) continue;
    throw InputError(fmt::format("--proof would overwrite {} '{}'; choose another name",
                                 name == "FILE" ? "the model" : "the state", *other));
  }
  io::check_writable(*proof);
}

void check_files(const Arguments& arguments) {
  if (arguments.text("FILE") == "-" && arguments.text("--initial") == "-") {
    throw InputError("the model and --initial cannot both come from the standard input");
  }
  check_spins_file(arguments);
  check_proof_file(arguments);
}

Answer find_answer(const Model& model, Question question, SolveOptions options) {
  ProgressBar bar;
  options.on_progress = [&bar](const Progress& progress) { show_progress(bar, progress, "solving"); };
  options.should_stop = stop_requested;
  catch_stop_signals();

  Answer answer;
  if (question == Question::domain_wall) {
    DomainWall wall = find_domain_wall(model, options);
    answer.results.push_back(std::move(wall.periodic));
    answer.results.push_back(std::move(wall.antiperiodic));
    answer.wall = {wall.status, std::move(wall.bonds)};
  } else if (question == Question::all_boundaries) {
    for (Result& result : solve_all_boundaries(model, options)) answer.results.push_back(std::move(result));
    const auto best = std::ranges::min_element(answer.results, [&](const Result& a, const Result& b) {
      return (full_energy(model, answer, a) - full_energy(model, answer, b)).to_number().mantissa < 0;
    });
    answer.chosen = static_cast<std::size_t>(best - answer.results.begin());
  } else {
    answer.results.push_back(solve(model, options));
    answer.initial_spins = std::move(options.initial);
  }
  return answer;
}

/// Returns a failure rather than throw it, so that the result is still printed.
std::exception_ptr save_spins(const Arguments& arguments, const Model& model, const Result& result) {
  try {
    if (const auto path = arguments.text("--spins")) write_spins(model, result.spins, *path, warn);
    return nullptr;
  } catch (const std::exception&) {
    return std::current_exception();
  }
}

/// Notes in the answer what became of it. Returns a failure to write as save_spins does.
std::exception_ptr save_proof(const Arguments& arguments, const Model& model, Answer& answer) {
  const std::optional<std::string> path = arguments.text("--proof");
  if (!path) return nullptr;
  SolveOptions options;
  options.threads = read_threads(arguments);
  options.should_stop = stop_requested;
  try {
    write_proof(model, answer.main(), *path, options);
    answer.proof = *path;
  } catch (const UnsolvableError& error) {
    answer.why_no_proof = error.what();
    warn(error.what());
    if (std::error_code unknown; std::filesystem::is_regular_file(*path, unknown)) {
      warn(fmt::format("'{}' was there before and is left as it was; it is not from this run", *path));
    }
  } catch (const std::exception& error) {
    answer.why_no_proof = error.what();
    return std::current_exception();
  }
  return nullptr;
}

ExitCode run_solve(const Arguments& arguments) {
  const Question question = read_question(arguments);
  SolveOptions options = read_solve_options(arguments);
  const Request request{options.certify, !arguments.has("--no-spins")};
  check_files(arguments);
  const Problem problem =
      load_problem(arguments, question == Question::all_boundaries ? std::nullopt : read_boundary(arguments));
  if (const auto path = arguments.text("--initial")) options.initial = read_spins(problem.model, *path);

  const bool json = arguments.has("--json");
  if (!json) print_heading(problem);
  const std::optional<double> time_limit = options.time_limit;
  const base::Stopwatch stopwatch;
  Answer answer = find_answer(problem.model, question, std::move(options));
  answer.check_was_stopped = request.certify && !std::ranges::all_of(answer.results, &Result::certified) &&
                             (stop_requested() || (time_limit && stopwatch.seconds() >= *time_limit));
  const std::exception_ptr failure = save_spins(arguments, problem.model, answer.main());
  const std::exception_ptr proof_failure = save_proof(arguments, problem.model, answer);
  (json ? print_json : print_readable)(problem, answer, request);
  if (failure || proof_failure) std::rethrow_exception(failure ? failure : proof_failure);
  if (answer.why_no_proof || answer.check_was_stopped) return ExitCode::unproven;

  const auto is_proven = [](const Result& result) { return result.status == Status::optimal; };
  return std::ranges::all_of(answer.results, is_proven) ? ExitCode::done : ExitCode::unproven;
}

}  // namespace

Command solve_command() {
  Command command{"solve", "Find the exact ground state of a file or of a generated lattice",
                  model_options("; all gives the four of a torus"), run_solve};
  return command.add({
      {"--domain-wall", "", "Compare periodic with antiperiodic in x, on a cylinder or a torus"},
      {"--method", "M", "auto (default), city, barahona, bieche or transfer"},
      {"--r-max", "R", "How far apart --method bieche may pair plaquettes (default 8)"},
      {"--certify", "", "Check the proof of optimality with the independent checker"},
      {"--proof", "PROOF", "Save the state with a proof of optimality, which verify checks"},
      {"--initial", "FILE", "Report the loops that separate this state from the ground state"},
      {"--initial-boundary", "B", "The boundary of that state in an extended solve (default: its best)"},
      {"--spins", "FILE", "Save the state as .npy, as .csv with labels, or as text"},
      {"--json", "", "Print the result as JSON"},
      {"--no-spins", "", "Leave spins, labels and lists of bonds out of the result"},
      threads_option(),
      time_limit_option(),
  });
}

}  // namespace kasteleyn::cli
