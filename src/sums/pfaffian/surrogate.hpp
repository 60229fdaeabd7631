#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "sums/method.hpp"

namespace kasteleyn::sums {

/// A bond with one value of its alignment; see solving::bond_alignment.
struct Fixing {
  model::BondId bond = 0;
  std::int8_t alignment = 1;
};

/// The bonds of a set, as they are in a state.
std::vector<Fixing> fixings_of(const model::Graph& graph, const solving::State& state,
                               const model::BondSet& bonds);

/// Favours some alignments by adding `strength` to their couplings. That lowers the energy of each state that
/// has them all by the same amount, shift().
struct Bias {
  std::span<const Fixing> fixings;
  Int128 strength = 0;

  [[nodiscard]] Int128 shift() const { return strength * static_cast<Int128>(fixings.size()); }
};

/// The couplings times `scale`, with the biases added. None if they would be too large.
std::optional<model::Instance> biased(const model::Instance& instance, std::span<const Bias> biases,
                                      Int128 scale = 1);

/// The least strength from `least` up that keeps the steps between the instance's energies.
Int128 whole_steps(const model::Instance& instance, Int128 least);

/// Other couplings on the same graph, under which the states that matter to a sum keep their weights up to
/// one factor. Its Pfaffians cancel less.
struct Surrogate {
  model::Instance instance;
  solving::State ground;
  Int128 energy_shift = 0;  ///< What the energies of those states have fallen by.
};

}  // namespace kasteleyn::sums
