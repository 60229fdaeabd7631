#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "base/long_number.hpp"
#include "cli/solve/json_stream.hpp"
#include "cli/solve/problem.hpp"
#include "kasteleyn/solve.hpp"

namespace kasteleyn::cli {

struct Wall {
  Status status = Status::optimal;
  std::vector<SpinPair> bonds;
};

/// What `solve` found.
struct Answer {
  /// One; or four, for every boundary of a torus; or, with a wall, the periodic and the antiperiodic.
  std::vector<Result> results;
  std::size_t chosen = 0;  ///< The result that stands for the whole.
  std::optional<Wall> wall;
  std::vector<std::int8_t> initial_spins;
  /// With --proof, one of these is set: the file that holds the proof, or why there is none.
  std::optional<std::string> proof;
  bool check_was_stopped = false;  ///< Before the checker had accepted every result.
  std::optional<std::string> why_no_proof;

  [[nodiscard]] const Result& main() const { return results[chosen]; }
};

/// `result` is one of the answer's.
base::LongNumber full_energy(const Model& model, const Answer& answer, const Result& result);

/// The numbers of a result with every digit, also those that a Number drops.
struct Figures {
  Figures(const Model& model, const Answer& answer, const Result& result);

  std::string energy;
  std::string lower_bound;
  std::optional<std::string> cut;
  /// Of a maximised objective: minus the energy, and minus the lower bound.
  std::optional<std::string> objective;
  std::optional<std::string> upper_bound;
};

std::string wall_energy(const Model& model, const Answer& answer);
std::string initial_energy(const Model& model, const Answer& answer);

/// What was asked, as far as it shapes the output.
struct Request {
  bool certify = false;
  bool with_spins = true;
};

/// A line of the readable output.
void print_row(std::string_view name, std::string_view value);
std::string status_of(const Result& result, const Figures& figures);

/// The line that says how the input was understood.
void print_heading(const Problem& problem);
void print_readable(const Problem& problem, const Answer& answer, const Request& request);
void print_json(const Problem& problem, const Answer& answer, const Request& request);
/// The object that print_json prints.
void write_answer(JsonStream& json, const Problem& problem, const Answer& answer, const Request& request);

}  // namespace kasteleyn::cli
