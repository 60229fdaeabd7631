#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <span>

#include "cli/solve/answer.hpp"
#include "io/errors.hpp"

namespace kasteleyn::cli {
namespace {

// What fits on a screen or two.
constexpr std::size_t widest_picture = 100;
constexpr std::size_t tallest_picture = 64;
constexpr std::size_t longest_spin_list = 100;
constexpr std::size_t longest_loop_list = 20;

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string meaning_of(const Model& model) {
  // In the order of the enumeration.
  constexpr std::array<std::string_view, 4> meanings = {
      "H = -sum J s s - sum h s", "weights w = -J", "E = offset + sum J s s + sum h s",
      "E = sum Q x x, where spin +1 is x = 1 and -1 is x = 0"};
  return fmt::format("{}{}", meanings.at(static_cast<std::size_t>(model.convention())),
                     model.is_maximized() ? "; maximised, so the energy is minus this objective" : "");
}

void print_result(const Problem& problem, const Answer& answer, const Request& request) {
  const Result& result = answer.main();
  const bool won =
      !answer.wall && (problem.model.boundary() == Boundary::extended || answer.results.size() > 1);
  const Figures figures(problem.model, answer, result);
  if (figures.objective) print_row("objective", *figures.objective);
  print_row("energy", figures.energy);
  print_row("energy per spin", fmt::format("{:.10g}", result.energy_per_spin));
  if (const std::optional<StatedOptimum>& stated = problem.stated_optimum) {
    print_row("the file states", stated->energy.to_string() + (stated->is_per_spin ? " per spin" : ""));
  }
  if (figures.cut) print_row("cut", *figures.cut);
  print_row("status", status_of(result, figures));
  if (request.certify) {
    print_row("certificate", answer.check_was_stopped ? "stopped before the check was finished"
                             : result.certified       ? "accepted by the independent checker"
                                                      : "none for this answer");
  }
  if (answer.proof) print_row("proof", "saved in " + io::input_name(*answer.proof));
  if (answer.why_no_proof) print_row("proof", "none for this answer");
  print_row("boundary",
            fmt::format("{}{}", to_string(result.boundary), won ? " (the best of the four)" : ""));
  print_row("magnetization", fmt::format("{:.6g}", result.magnetization));
  print_row("method", result.method);
  print_row("seconds", fmt::format("{:.6f}", result.seconds));
}

void print_energy(std::string_view name, const Model& model, const Answer& answer, const Result& result) {
  const Figures figures(model, answer, result);
  const std::string cut = figures.cut ? ", cut " + *figures.cut : "";
  print_row(name, fmt::format("energy {}{}, {}", figures.energy, cut, status_of(result, figures)));
}

void print_comparison(const Model& model, const Answer& answer) {
  fmt::print("\n");
  if (!answer.wall) {
    for (const Result& result : answer.results)
      print_energy(to_string(result.boundary), model, answer, result);
    return;
  }
  print_energy("periodic in x", model, answer, answer.results[0]);
  print_energy("antiperiodic", model, answer, answer.results[1]);
  print_row("domain wall", fmt::format("energy {}, length {}, {}", wall_energy(model, answer),
                                       answer.wall->bonds.size(), to_string(answer.wall->status)));
}

std::string_view winding_of(const Loop& loop) {
  if (loop.winds_x) return loop.winds_y ? "x and y" : "x";
  return loop.winds_y ? "y" : "none";
}

void print_loops(const Model& model, const Answer& answer) {
  const Result& result = answer.main();
  fmt::print("\nThe initial state has energy {} ({}), and differs from this one by {}.\n",
             initial_energy(model, answer), to_string(result.initial_boundary.value_or(result.boundary)),
             counted(result.loops.size(), "loop"));
  if (result.loops.empty()) return;
  constexpr std::string_view layout = "{:>16}  {:>8}  {}\n";
  fmt::print(layout, "energy", "length", "winding");
  const std::size_t shown = std::min(result.loops.size(), longest_loop_list);
  for (const Loop& loop : std::span(result.loops).first(shown)) {
    fmt::print(layout, loop.energy.to_string(), loop.bonds.size(), winding_of(loop));
  }
  if (shown < result.loops.size()) {
    fmt::print("and {} more, which --json lists\n", result.loops.size() - shown);
  }
}

void print_spins(const Problem& problem, const std::vector<std::int8_t>& spins) {
  const std::optional<Lattice> lattice = problem.model.lattice();
  const std::size_t row_length = lattice ? spins.size() / lattice->height : spins.size();
  // A few bonds may well fit a lattice that the file's author never meant, so these keep their labels.
  const bool is_picture = lattice && (problem.family || spins.size() >= 16);
  fmt::print("\n");
  if (is_picture && row_length <= widest_picture && lattice->height <= tallest_picture) {
    for (std::size_t k = 0; k < spins.size(); ++k) {
      fmt::print("{}{}", spins[k] > 0 ? '+' : '-', (k + 1) % row_length == 0 ? "\n" : "");
    }
  } else if (spins.size() <= longest_spin_list) {
    for (std::size_t k = 0; k < spins.size(); ++k) fmt::print("{:+} {}\n", spins[k], problem.model.label(k));
  } else {
    fmt::print("There are too many spins to show; --spins FILE saves them, and --json lists them.\n");
  }
}

}  // namespace

void print_row(std::string_view name, std::string_view value) {
  fmt::print("{:<17}{}\n", name, value);
}

std::string status_of(const Result& result, const Figures& figures) {
  if (result.status == Status::optimal) return "optimal";
  return fmt::format("bounded: not proven optimal; the lower bound is {}{}", figures.lower_bound,
                     figures.upper_bound ? ", so the objective is at most " + *figures.upper_bound : "");
}

void print_heading(const Problem& problem) {
  if (const std::optional<Family>& family = problem.family) {
    const double dilution = family->disorder.dilution;
    fmt::print("Sample {} of seed {}, {} disorder{}", problem.index, family->seed,
               family->disorder.to_string(), dilution > 0 ? fmt::format(", dilution {}", dilution) : "");
    if (family->field) fmt::print(", field {}", family->field->to_string());
  } else {
    fmt::print("Read {} ({})", io::input_name(problem.file), problem.format);
  }
  const Model& model = problem.model;
  fmt::print(": convention {} ({}), {}, {}, {}\n\n", to_string(model.convention()), meaning_of(model),
             counted(model.spin_count(), "spin"), counted(model.bond_count(), "bond"), model.geometry());
  static_cast<void>(std::fflush(stdout));  // A failure shows at the last flush.
}

void print_readable(const Problem& problem, const Answer& answer, const Request& request) {
  print_result(problem, answer, request);
  if (answer.results.size() > 1) print_comparison(problem.model, answer);
  if (answer.main().initial_energy) print_loops(problem.model, answer);
  if (request.with_spins) print_spins(problem, answer.main().spins);
}

}  // namespace kasteleyn::cli
