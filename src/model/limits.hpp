#pragma once

#include <cstdint>
#include <string_view>

namespace kasteleyn::model {

// The measured peak memory of a model with 32-bit couplings and its solution together.
constexpr std::uint64_t grid_bytes_per_site = 64;
constexpr std::uint64_t graph_bytes_per_bond = 112;
/// A solver holds about this many numbers as wide as a coupling for each bond.
constexpr std::uint64_t wide_numbers_per_bond = 4;

/// Throws UnsolvableError beyond max_spin_count or max_bond_count.
void require_within_limits(double spins, double bonds, std::string_view what);

}  // namespace kasteleyn::model
