#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <span>

namespace kasteleyn::campaign {

template <std::size_t Width>
struct Vectors;

template <>
struct Vectors<16> {
  using Bytes [[gnu::vector_size(16)]] = std::uint8_t;
  using Stored [[gnu::vector_size(16), gnu::aligned(1), gnu::may_alias]] = std::uint8_t;
  using Pairs [[gnu::vector_size(16)]] = std::uint16_t;
  using Words [[gnu::vector_size(16)]] = std::uint64_t;
};

template <>
struct Vectors<32> {
  using Bytes [[gnu::vector_size(32)]] = std::uint8_t;
  using Stored [[gnu::vector_size(32), gnu::aligned(1), gnu::may_alias]] = std::uint8_t;
  using Pairs [[gnu::vector_size(32)]] = std::uint16_t;
  using Words [[gnu::vector_size(32)]] = std::uint64_t;
};

/// The inner loops of PatternCounter, over a chunk of `Count` vectors of `Width` bytes that stays in
/// registers. `offsets` lead from the chunk of the mask to those of the features, `features` of them for each
/// shape.
template <std::size_t Width, std::size_t Count>
class ShapeScan {
 public:
  /// Scores must be below 64, and shapes at most 8.
  static std::int64_t add_scores(const std::uint8_t* mask, std::span<const std::uint32_t> offsets,
                                 std::size_t features, std::uint8_t cap) {
    const Bytes caps = Bytes{} + cap;
    Pairs sums{};
    for (; !offsets.empty(); offsets = offsets.subspan(features)) {
      std::array<Bytes, Count> least;
      for (std::size_t k = 0; k < Count; ++k) {
        load(least[k], mask, k);
        least[k] &= caps;
      }
      for (const std::uint32_t offset : offsets.first(features)) {
        for (std::size_t k = 0; k < Count; ++k) {
          Bytes scores;
          load(scores, mask + offset, k);
          const Bytes so_far = least[k];
          least[k] = scores < so_far ? scores : so_far;
        }
      }
      for (std::size_t first = 0; first < Count; first += 4) {
        Bytes four = least[first];  // Four scores fit a byte.
        for (std::size_t k = first + 1; k < first + 4 && k < Count; ++k) four += least[k];
        const auto pairs = reinterpret_cast<Pairs>(four);
        sums += (pairs & 0xFF) + (pairs >> 8);
      }
    }
    const auto words = reinterpret_cast<Words>(sums);
    std::uint64_t fields = 0;  // Four sums of 16 bits.
    for (std::size_t k = 0; k < words_per_vector; ++k) fields += words[k];
    return static_cast<std::int64_t>((fields & 0xFFFF) + ((fields >> 16) & 0xFFFF) +
                                     ((fields >> 32) & 0xFFFF) + (fields >> 48));
  }

  static std::int64_t count_bits(const std::uint8_t* mask, std::span<const std::uint32_t> offsets,
                                 std::size_t features) {
    std::int64_t total = 0;
    for (; !offsets.empty(); offsets = offsets.subspan(features)) {
      std::array<Bytes, Count> all;
      for (std::size_t k = 0; k < Count; ++k) load(all[k], mask, k);
      for (const std::uint32_t offset : offsets.first(features)) {
        for (std::size_t k = 0; k < Count; ++k) {
          Bytes bits;
          load(bits, mask + offset, k);
          all[k] &= bits;
        }
      }
      for (const Bytes& bits : all) {
        const auto words = reinterpret_cast<Words>(bits);
        for (std::size_t k = 0; k < words_per_vector; ++k) total += std::popcount(words[k]);
      }
    }
    return total;
  }

 private:
  using Bytes = typename Vectors<Width>::Bytes;
  using Pairs = typename Vectors<Width>::Pairs;
  using Words = typename Vectors<Width>::Words;
  static constexpr std::size_t words_per_vector = Width / sizeof(std::uint64_t);

  /// Vector k of a chunk, at any alignment.
  static void load(Bytes& vector, const std::uint8_t* chunk, std::size_t k) {
    vector = *reinterpret_cast<const typename Vectors<Width>::Stored*>(chunk + (k * Width));
  }
};

}  // namespace kasteleyn::campaign
