#include <fmt/core.h>

#include <algorithm>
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

template <typename Value>
void print_row(std::string_view name, const Value& value) {
  fmt::print("{:<17}{}\n", name, value);
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string_view meaning_of(Convention convention) {
  if (convention == Convention::maxcut) return "weights w = -J";
  return convention == Convention::dimod ? "E = offset + sum J s s + sum h s" : "H = -sum J s s - sum h s";
}

std::string status_of(const Result& result) {
  if (result.status == Status::optimal) return "optimal";
  return fmt::format("bounded: not proven optimal; the lower bound is {}", result.lower_bound.to_string());
}

void print_result(const Problem& problem, const Answer& answer, const Request& request) {
  const Result& result = answer.main();
  const bool won =
      !answer.wall && (problem.model.boundary() == Boundary::extended || answer.results.size() > 1);
  print_row("energy", result.energy.to_string());
  print_row("energy per spin", fmt::format("{:.10g}", result.energy_per_spin));
  if (result.cut) print_row("cut", result.cut->to_string());
  print_row("status", status_of(result));
  if (request.certify) {
    print_row("certificate",
              result.certified ? "accepted by the independent checker" : "none for this answer");
  }
  print_row("boundary",
            fmt::format("{}{}", to_string(result.boundary), won ? " (the best of the four)" : ""));
  print_row("magnetization", fmt::format("{:.6g}", result.magnetization));
  print_row("method", to_string(request.method));
  print_row("seconds", fmt::format("{:.6f}", result.seconds));
}

void print_energy(std::string_view name, const Result& result) {
  const std::string cut = result.cut ? fmt::format(", cut {}", result.cut->to_string()) : "";
  print_row(name, fmt::format("energy {}{}, {}", result.energy.to_string(), cut, status_of(result)));
}

void print_comparison(const Answer& answer) {
  fmt::print("\n");
  if (!answer.wall) {
    for (const Result& result : answer.results) print_energy(to_string(result.boundary), result);
    return;
  }
  print_energy("periodic in x", answer.results[0]);
  print_energy("antiperiodic", answer.results[1]);
  print_row("domain wall", fmt::format("energy {}, length {}, {}", answer.wall->energy.to_string(),
                                       answer.wall->bonds.size(), to_string(answer.wall->status)));
}

std::string_view winding_of(const Loop& loop) {
  if (loop.winds_x) return loop.winds_y ? "x and y" : "x";
  return loop.winds_y ? "y" : "none";
}

void print_loops(const Result& result) {
  fmt::print("\nThe initial state has energy {} ({}), and differs from this one by {}.\n",
             result.initial_energy->to_string(), to_string(result.initial_boundary.value_or(result.boundary)),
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

void print_heading(const Problem& problem) {
  if (const std::optional<Family>& family = problem.family) {
    const double dilution = family->disorder.dilution;
    fmt::print("Sample {} of seed {}, {} disorder{}", problem.index, family->seed,
               family->disorder.to_string(), dilution > 0 ? fmt::format(", dilution {}", dilution) : "");
  } else {
    fmt::print("Read {} ({})", io::input_name(problem.file), problem.format);
  }
  const Model& model = problem.model;
  fmt::print(": convention {} ({}), {}, {}, {}\n\n", to_string(model.convention()),
             meaning_of(model.convention()), counted(model.spin_count(), "spin"),
             counted(model.bond_count(), "bond"), model.geometry());
  static_cast<void>(std::fflush(stdout));  // A failure shows at the last flush.
}

void print_readable(const Problem& problem, const Answer& answer, const Request& request) {
  print_result(problem, answer, request);
  if (answer.results.size() > 1) print_comparison(answer);
  if (answer.main().initial_energy) print_loops(answer.main());
  if (request.with_spins) print_spins(problem, answer.main().spins);
}

}  // namespace kasteleyn::cli
