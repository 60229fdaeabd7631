#pragma once

#include <array>
#include <cstdint>
#include <random>
#include <vector>

#include "kasteleyn/model.hpp"
#include "model/couplings.hpp"

namespace kasteleyn::support {

using Random = std::mt19937_64;

enum class Weights : std::uint8_t {
  continuous,     ///< Bell-shaped, up to 2 * 10^7.
  plus_minus,     ///< +-1
  ties,           ///< -3 .. 3
  diluted,        ///< Continuous, with 40% zeros.
  ferromagnetic,  ///< +-1, with 10% negative.
  full_32,        ///< Up to the limit of 32 bits.
  wide_64,        ///< Log-uniform, up to 2^62.
  wide_128,       ///< Log-uniform, up to 2^100.
};

inline constexpr std::array all_weights = {Weights::continuous, Weights::plus_minus,    Weights::ties,
                                           Weights::diluted,    Weights::ferromagnetic, Weights::full_32,
                                           Weights::wide_64,    Weights::wide_128};

/// Uniform on low .. high, both included.
std::uint32_t random_between(std::uint32_t low, std::uint32_t high, Random& random);

Int128 random_coupling(Weights weights, Random& random);
/// In the narrowest type that the kind allows.
model::Couplings random_couplings(std::size_t count, Weights weights, Random& random);
std::vector<std::int8_t> random_spins(std::size_t count, Random& random);

/// A random triangulation with shuffled labels, of which each bond is kept with probability `keep`. A low
/// `keep` gives large faces, bridges, several pieces and isolated spins.
Terms random_planar_terms(std::uint32_t spin_count, double keep, Weights weights, Random& random);

}  // namespace kasteleyn::support
