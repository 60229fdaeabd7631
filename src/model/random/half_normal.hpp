#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <span>

// The quantiles of |Z| for a standard normal Z. Only operations that IEEE 754 defines to the last bit are
// used, so every machine gets the same values. Any change here changes the seeded samples.

namespace kasteleyn::model {

/// The x with P(|Z| > x) = tail, to about 14 digits, by iteration from a `start` below it.
double half_normal_quantile(double tail, double start = 0);

/// Negates `size` for an odd word.
inline double with_sign(std::uint32_t word, double size) {
  return std::bit_cast<double>(std::bit_cast<std::uint64_t>(size) ^ (std::uint64_t{word} << 63U));
}

/// Cubic pieces within 1e-8 of the quantile, 32 for each octave of the tail probability. They interpolate at
/// the Gauss-Legendre nodes, so that their errors cancel in the mean of any smooth function.
class HalfNormalTable {
 public:
  static constexpr int rank_bits = 31;
  static constexpr int octaves = 20;
  static constexpr std::uint32_t lowest_rank = std::uint32_t{1} << (rank_bits - octaves);
  static constexpr double largest_quantile = 9.2;  ///< Above that of a tail of 2^-64.

  static const HalfNormalTable& get();

  /// The quantile of the tail (rank + 1/2) / 2^31, for a rank from lowest_rank up.
  [[nodiscard]] double at(std::uint32_t rank) const {
    const auto position = static_cast<double>(rank);
    const auto bits = std::bit_cast<std::uint64_t>(position);
    const Cubic& c = pieces_[(bits >> piece_shift) - first_piece];
    const double t = position - std::bit_cast<double>(bits >> piece_shift << piece_shift);
    return (((((c[3] * t) + c[2]) * t) + c[1]) * t) + c[0];
  }

  /// For each word, the quantile of its upper 31 bits, negated if it is odd. Ranks below the table count as
  /// its lowest.
  void to_deviates(std::span<const std::uint32_t> words, std::span<double> deviates) const;

 private:
  /// Coefficients in the distance from the piece's first rank.
  using Cubic = std::array<double, 4>;

  // The exponent and leading mantissa bits of a rank, as a double, number its piece.
  static constexpr int piece_bits = 5;
  static constexpr int piece_shift = 52 - piece_bits;
  static constexpr std::uint64_t first_piece =
      std::bit_cast<std::uint64_t>(double{lowest_rank}) >> piece_shift;

  HalfNormalTable();

  /// Takes as many words as fill whole registers, and returns their number.
  std::size_t to_deviates_with_avx2(std::span<const std::uint32_t> words, std::span<double> deviates) const;

  alignas(64) std::array<Cubic, octaves << piece_bits> pieces_{};
};

}  // namespace kasteleyn::model
