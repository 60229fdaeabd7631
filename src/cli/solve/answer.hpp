#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "cli/solve/problem.hpp"
#include "kasteleyn/solve.hpp"

namespace kasteleyn::cli {

struct Wall {
  Number energy;
  Status status = Status::optimal;
  std::vector<SpinPair> bonds;
};

/// What `solve` found.
struct Answer {
  /// One; or four, for every boundary of a torus; or, with a wall, the periodic and the antiperiodic.
  std::vector<Result> results;
  std::size_t chosen = 0;  ///< The result that stands for the whole.
  std::optional<Wall> wall;

  [[nodiscard]] const Result& main() const { return results[chosen]; }
};

/// What was asked, as far as it shapes the output.
struct Request {
  Method method = Method::automatic;
  bool certify = false;
  bool with_spins = true;
};

/// The line that says how the input was understood.
void print_heading(const Problem& problem);
void print_readable(const Problem& problem, const Answer& answer, const Request& request);
void print_json(const Problem& problem, const Answer& answer, const Request& request);

}  // namespace kasteleyn::cli
