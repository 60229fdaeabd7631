#include "cli/solve/answer.hpp"

#include "io/full_digits.hpp"

namespace kasteleyn::cli {

base::LongNumber full_energy(const Model& model, const Answer& answer, const Result& result) {
  const bool is_antiperiodic = answer.wall && &result == &answer.results[1];
  return io::full_energy(model, result.energy, result.spins, result.boundary, is_antiperiodic);
}

Figures::Figures(const Model& model, const Answer& answer, const Result& result) {
  const base::LongNumber full = full_energy(model, answer, result);
  const bool is_optimal = result.status == Status::optimal;
  energy = full.to_string();
  lower_bound = is_optimal ? energy : result.lower_bound.to_string();
  if (result.cut) cut = io::full_cut(model, full).to_string();
  if (!model.is_maximized()) return;
  objective = (-full).to_string();
  upper_bound = is_optimal ? *objective : (-base::LongNumber(result.lower_bound)).to_string();
}

std::string wall_energy(const Model& model, const Answer& answer) {
  return (full_energy(model, answer, answer.results[1]) - full_energy(model, answer, answer.results[0]))
      .to_string();
}

std::string initial_energy(const Model& model, const Answer& answer) {
  const Result& result = answer.main();
  const Boundary boundary = result.initial_boundary.value_or(result.boundary);
  return io::full_energy(model, result.initial_energy.value(), answer.initial_spins, boundary).to_string();
}

}  // namespace kasteleyn::cli
