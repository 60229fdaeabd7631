#include "campaign/ledger/sums.hpp"

#include <algorithm>
#include <cstdlib>

namespace kasteleyn::campaign {

void Sums::add(const Sample& sample) {
  Sums& sums = *this;
  ++count;
  sums[Tally::energy] += sample.energy;
  sums[Tally::energy2] += Int256(sample.energy) * sample.energy;
  sums[Tally::unproven] += sample.proven ? 0 : 1;
  sums[Tally::gap] += sample.gap;
  sums[tally_of_twist(sample.twist)] += 1;

  const Int256 square = Int128{sample.spin_sum} * sample.spin_sum;
  const Int256 fourth = square * square;
  sums[Tally::abs_spin_sum] += std::abs(sample.spin_sum);
  sums[Tally::spin_sum2] += square;
  sums[Tally::spin_sum4] += fourth;
  sums[Tally::spin_sum6] += fourth * square;
  sums[Tally::spin_sum8] += fourth * fourth;

  sums[Tally::wall_energy] += sample.wall_energy;
  sums[Tally::abs_wall_energy] += std::max(sample.wall_energy, -sample.wall_energy);
  sums[Tally::wall_energy2] += Int256(sample.wall_energy) * sample.wall_energy;
  sums[Tally::wall_length] += sample.wall_length;
  sums[Tally::wall_length2] += Int128{sample.wall_length} * sample.wall_length;
}

Sums& Sums::operator+=(const Sums& other) {
  count += other.count;
  seconds += other.seconds;
  for (std::size_t tally = 0; tally < tally_count; ++tally) tallies[tally] += other.tallies[tally];
  for (std::size_t fold = 0; fold < products.size(); ++fold) {
    const std::vector<Int256>& more = other.products[fold];
    products[fold].resize(std::max(products[fold].size(), more.size()));
    for (std::size_t at = 0; at < more.size(); ++at) products[fold][at] += more[at];
  }
  return *this;
}

}  // namespace kasteleyn::campaign
