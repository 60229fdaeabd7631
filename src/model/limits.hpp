#pragma once

#include <cstdint>
#include <string_view>

namespace kasteleyn::model {

// The measured peak memory of a model with 32-bit couplings and its solution together.
constexpr std::uint64_t grid_bytes_per_site = 56;
/// The engine reads the couplings of a square torus in place.
constexpr std::uint64_t torus_bytes_per_site = 48;
constexpr std::uint64_t graph_bytes_per_bond = 128;
/// With a field on each spin, which counts as a bond, up to the refusal or the first table.
constexpr std::uint64_t faceless_bytes_per_bond = 300;
/// A solver holds about this many numbers as wide as a coupling for each bond.
constexpr std::uint64_t wide_numbers_per_bond = 4;

/// The engine takes fewer than 2^29 nodes, of which each face needs one.
constexpr std::uint64_t max_face_count = 500'000'000;

/// Throws UnsolvableError beyond max_spin_count, max_bond_count or max_face_count.
void require_within_limits(double spins, double bonds, std::string_view what);

}  // namespace kasteleyn::model
