#pragma once

#include <cstdint>
#include <string_view>

namespace kasteleyn::model {

// The peak memory of a model and its solution together.
constexpr std::uint64_t grid_bytes_per_site = 64;
constexpr std::uint64_t graph_bytes_per_bond = 90;
constexpr std::uint64_t graph_bytes_per_site = 20;

/// Throws UnsolvableError beyond max_spin_count or max_bond_count.
void require_within_limits(double spins, double bonds, std::string_view what);

}  // namespace kasteleyn::model
