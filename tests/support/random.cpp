#include "support/random.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace kasteleyn::support {
namespace {

bool chance(double probability, Random& random) {
  return static_cast<double>(random() >> 11) * 0x1p-53 < probability;
}

Int128 bell_shaped(Random& random) {
  Int128 sum = -20'000'000;
  for (int k = 0; k < 4; ++k) sum += random_between(0, 10'000'000, random);
  return sum;
}

Int128 log_uniform(std::uint32_t max_bits, Random& random) {
  const Int128 high = random() >> 1;
  const Int128 bits = high << 64 | random();
  return bits >> (127 - random_between(1, max_bits, random));
}

template <class Value>
std::vector<Value> draw(std::size_t count, Weights weights, Random& random) {
  std::vector<Value> values(count);
  for (Value& value : values) value = static_cast<Value>(random_coupling(weights, random));
  return values;
}

/// Puts each new spin into a random triangle.
std::vector<std::array<std::uint32_t, 2>> stacked_triangulation(std::uint32_t spin_count, Random& random) {
  if (spin_count < 2) return {};
  if (spin_count == 2) return {{0, 1}};
  std::vector<std::array<std::uint32_t, 2>> bonds = {{0, 1}, {1, 2}, {2, 0}};
  std::vector<std::array<std::uint32_t, 3>> triangles = {{0, 1, 2}, {0, 2, 1}};
  for (std::uint32_t spin = 3; spin < spin_count; ++spin) {
    const std::size_t chosen = random() % triangles.size();
    const auto [a, b, c] = triangles[chosen];
    triangles[chosen] = {a, b, spin};
    triangles.insert(triangles.end(), {{b, c, spin}, {c, a, spin}});
    bonds.insert(bonds.end(), {{a, spin}, {b, spin}, {c, spin}});
  }
  return bonds;
}

}  // namespace

std::uint32_t random_between(std::uint32_t low, std::uint32_t high, Random& random) {
  return low + static_cast<std::uint32_t>(random() % (std::uint64_t{high} - low + 1));
}

Int128 random_coupling(Weights weights, Random& random) {
  const int sign = chance(weights == Weights::ferromagnetic ? 0.1 : 0.5, random) ? -1 : 1;
  switch (weights) {
    case Weights::continuous:
      return bell_shaped(random);
    case Weights::ties:
      return sign * Int128{random_between(0, 3, random)};
    case Weights::diluted:
      return chance(0.4, random) ? 0 : bell_shaped(random);
    case Weights::full_32:
      return sign * Int128{random_between(1U << 29, (1U << 31) - 1, random)};
    case Weights::wide_64:
      return sign * log_uniform(62, random);
    case Weights::wide_128:
      return sign * log_uniform(100, random);
    default:
      return sign;
  }
}

model::Couplings random_couplings(std::size_t count, Weights weights, Random& random) {
  if (weights == Weights::wide_128) return draw<Int128>(count, weights, random);
  if (weights == Weights::wide_64) return draw<std::int64_t>(count, weights, random);
  return draw<std::int32_t>(count, weights, random);
}

std::vector<std::int8_t> random_spins(std::size_t count, Random& random) {
  std::vector<std::int8_t> spins(count);
  for (std::int8_t& spin : spins) spin = chance(0.5, random) ? 1 : -1;
  return spins;
}

Terms random_planar_terms(std::uint32_t spin_count, double keep, Weights weights, Random& random) {
  std::vector<std::uint32_t> label(spin_count);
  std::iota(label.begin(), label.end(), 0U);
  std::shuffle(label.begin(), label.end(), random);
  Terms terms;
  terms.spin_count = spin_count;
  for (const auto [i, j] : stacked_triangulation(spin_count, random)) {
    if (!chance(keep, random)) continue;
    terms.terms.push_back({label[i], label[j], Number::from_integer(random_coupling(weights, random))});
  }
  return terms;
}

}  // namespace kasteleyn::support
