#pragma once

#include <gtest/gtest.h>

#include <array>
#include <memory>
#include <string>

#include "kasteleyn/solve.hpp"
#include "model/instance.hpp"
#include "support/enumeration.hpp"
#include "support/random.hpp"
#include "support/terms.hpp"

namespace kasteleyn::support {

/// The boundaries for which one matching is exact.
inline constexpr std::array matching_boundaries = {Boundary::extended, Boundary::cylinder, Boundary::open};

inline Lattice lattice_of(const char* name, std::uint32_t width, std::uint32_t height, Boundary boundary) {
  return {UnitCell::from_name(name), width, height, boundary};
}

inline Model with_couplings(const Model& model, model::Couplings couplings) {
  auto instance = std::make_shared<model::Instance>(model.instance());
  instance->couplings = std::move(couplings);
  return Model(instance);
}

/// Its unit of energy is 1, so that its energies are those of the integer problem.
inline Model random_model(const Lattice& lattice, Weights weights, Random& random) {
  const Model shape = Model::from_family({lattice, Disorder::from_string("pm")});
  return with_couplings(shape, random_couplings(shape.instance().graph->bond_count(), weights, random));
}

/// Any lattice, boundary and kind of weights, with sides from 1 up.
inline Model random_lattice_model(std::uint32_t max_side, Random& random) {
  const char* name = lattice_names[random() % lattice_names.size()];
  const Boundary boundary = matching_boundaries[random() % matching_boundaries.size()];
  const std::uint32_t width = random_between(1, max_side, random);
  const std::uint32_t height = random_between(1, max_side, random);
  return random_model(lattice_of(name, width, height, boundary), all_weights[random() % all_weights.size()],
                      random);
}

inline SolveOptions using_method(Method method) {
  SolveOptions options;
  options.method = method;
  return options;
}

/// The energy of spins of a model from random_model, by the definition.
inline Number recomputed_energy(const Model& model, std::span<const std::int8_t> spins, Boundary boundary) {
  const model::Instance& instance = model.instance();
  return Number::from_integer(
      state_energy(*instance.graph, instance.couplings, spins, model::twist_of(boundary).value_or(0)));
}

/// Checks that the result claims `optimum`, and that its spins have it.
inline void expect_optimum(const Model& model, const Result& result, const Number& optimum) {
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_EQ(result.energy.to_string(), optimum.to_string());
  EXPECT_EQ(result.lower_bound.to_string(), optimum.to_string());
  EXPECT_EQ(recomputed_energy(model, result.spins, result.boundary).to_string(), optimum.to_string());
}

}  // namespace kasteleyn::support
