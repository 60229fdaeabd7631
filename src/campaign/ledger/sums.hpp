#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "campaign/ledger/int256.hpp"

namespace kasteleyn::campaign {

/// What one sample gave. Energies are in the family's integer unit.
struct Sample {
  std::uint64_t index = 0;
  Int128 energy = 0;
  Int128 gap = 0;  ///< The energy less its lower bound.
  Int128 wall_energy = 0;
  std::int64_t spin_sum = 0;
  std::uint64_t wall_length = 0;
  std::uint8_t twist = 0;
  bool proven = true;
};

/// The quantities that are summed over samples, in the order of the store's columns.
enum class Tally : std::uint8_t {
  energy,
  energy2,
  unproven,
  gap,
  twist_none,  ///< This and the next three count the samples of each twist.
  twist_x,
  twist_y,
  twist_xy,
  abs_spin_sum,
  spin_sum2,
  spin_sum4,
  spin_sum6,
  spin_sum8,
  wall_energy,
  abs_wall_energy,
  wall_energy2,
  wall_length,
  wall_length2,
};
constexpr std::size_t tally_count = static_cast<std::size_t>(Tally::wall_length2) + 1;

constexpr Tally tally_of_twist(unsigned twist) {
  return static_cast<Tally>(static_cast<unsigned>(Tally::twist_none) + twist);
}

/// The samples fall into two folds, and each fold's coefficients are fitted on the other. Parity of the bit
/// count splits evenly also the samples of a shard.
constexpr std::size_t fold_of(std::uint64_t index) {
  return static_cast<std::size_t>(std::popcount(index) & 1);
}

/// The variables of the regression are 1, the energy, and the controls. Their products form a lower triangle.
constexpr std::size_t first_control = 2;
constexpr std::size_t product_index(std::size_t row, std::size_t column) {
  return (row * (row + 1) / 2) + column;
}
constexpr std::size_t product_count(std::size_t controls) {
  return controls == 0 ? 0 : product_index(first_control + controls, 0);
}

/// Exact sums over some samples. Since they are integers, no order of adding them changes a bit.
struct Sums {
  std::uint64_t count = 0;
  double seconds = 0;  ///< Spent by the workers. No estimate depends on it.
  std::array<Int256, tally_count> tallies;
  std::array<std::vector<Int256>, 2> products;  ///< For each fold.

  Int256& operator[](Tally tally) { return tallies[static_cast<std::size_t>(tally)]; }
  const Int256& operator[](Tally tally) const { return tallies[static_cast<std::size_t>(tally)]; }

  /// Adds to the count and the tallies.
  void add(const Sample& sample);
  Sums& operator+=(const Sums& other);
};

}  // namespace kasteleyn::campaign
