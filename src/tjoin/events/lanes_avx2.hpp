#pragma once

#ifdef __x86_64__

#include <immintrin.h>

#include <array>
#include <cstddef>
#include <cstdint>

#include "base/instructions.hpp"
#include "tjoin/graph/types.hpp"

/// Four unsigned integers of 32, 64 or 128 bits in vector registers, with the same operations for each width.
/// A mask, a count or an order for the four is always four words of 32 bits.
namespace kasteleyn::tjoin::avx2 {

using Words = __m128i;

template <class Length>
struct Lanes;

[[KASTELEYN_AVX2]] inline unsigned signs(Words words) {
  return _mm_movemask_ps(_mm_castsi128_ps(words));
}

template <>
struct Lanes<std::uint32_t> {
  using Length = std::uint32_t;

  Words words;

  [[KASTELEYN_AVX2]] static Lanes all(Length value) { return {_mm_set1_epi32(value)}; }
  template <class Integer>
  [[KASTELEYN_AVX2]] static Lanes of(const std::array<Integer, max_degree>& values) {
    return {_mm_setr_epi32(values[0], values[1], values[2], values[3])};
  }
  /// The compiler knows that this store changes nothing but 32-bit words.
  [[KASTELEYN_AVX2]] void store(Length* to) const {
    using Stored [[gnu::vector_size(16), gnu::aligned(4)]] = std::uint32_t;
    *reinterpret_cast<Stored*>(to) = reinterpret_cast<Stored>(words);
  }
  [[nodiscard, KASTELEYN_AVX2]] Length first() const { return _mm_cvtsi128_si32(words); }

  [[KASTELEYN_AVX2]] Lanes operator+(const Lanes& other) const { return {_mm_add_epi32(words, other.words)}; }
  [[KASTELEYN_AVX2]] Lanes operator-(const Lanes& other) const { return {_mm_sub_epi32(words, other.words)}; }
  [[nodiscard, KASTELEYN_AVX2]] Lanes magnitude() const { return {_mm_abs_epi32(words)}; }
  /// Each count is 0 or 1.
  [[nodiscard, KASTELEYN_AVX2]] Lanes halved(Words counts) const { return {_mm_srlv_epi32(words, counts)}; }
  [[nodiscard, KASTELEYN_AVX2]] Lanes filled(Words mask) const { return {_mm_or_si128(words, mask)}; }
  [[nodiscard, KASTELEYN_AVX2]] Lanes permuted(Words order) const {
    return {_mm_castps_si128(_mm_permutevar_ps(_mm_castsi128_ps(words), order))};
  }
  /// `order` as for _mm_shuffle_epi32.
  template <int order>
  [[nodiscard, KASTELEYN_AVX2]] Lanes shuffled() const {
    return {_mm_shuffle_epi32(words, order)};
  }
  [[nodiscard, KASTELEYN_AVX2]] Lanes min(const Lanes& other) const {
    return {_mm_min_epu32(words, other.words)};
  }

  /// These two give a bit for each lane.
  [[nodiscard, KASTELEYN_AVX2]] unsigned equal(const Lanes& other) const {
    return signs(_mm_cmpeq_epi32(words, other.words));
  }
  [[nodiscard, KASTELEYN_AVX2]] unsigned below(const Lanes& other) const {
    return equal({_mm_max_epu32(words, other.words)}) ^ 15;
  }
};

template <>
struct Lanes<std::uint64_t> {
  using Length = std::uint64_t;

  __m256i longs;

  /// A destructor makes every call pass it in memory, so code without AVX2 and code with it agree on how.
  ~Lanes() {}  // NOLINT(modernize-use-equals-default)

  [[KASTELEYN_AVX2]] static Lanes all(Length value) { return {_mm256_set1_epi64x(value)}; }
  template <class Integer>
  [[KASTELEYN_AVX2]] static Lanes of(const std::array<Integer, max_degree>& values) {
    return {_mm256_setr_epi64x(values[0], values[1], values[2], values[3])};
  }
  [[KASTELEYN_AVX2]] static Lanes load(const void* from) {
    return {_mm256_loadu_si256(static_cast<const __m256i*>(from))};
  }
  [[KASTELEYN_AVX2]] void store(Length* to) const {
    using Stored [[gnu::vector_size(32), gnu::aligned(8)]] = std::uint64_t;
    *reinterpret_cast<Stored*>(to) = reinterpret_cast<Stored>(longs);
  }
  [[nodiscard, KASTELEYN_AVX2]] Length first() const {
    return _mm_cvtsi128_si64(_mm256_castsi256_si128(longs));
  }

  [[KASTELEYN_AVX2]] Lanes operator+(const Lanes& other) const {
    return {_mm256_add_epi64(longs, other.longs)};
  }
  [[KASTELEYN_AVX2]] Lanes operator-(const Lanes& other) const {
    return {_mm256_sub_epi64(longs, other.longs)};
  }
  [[KASTELEYN_AVX2]] Lanes operator|(const Lanes& other) const {
    return {_mm256_or_si256(longs, other.longs)};
  }
  [[KASTELEYN_AVX2]] Lanes operator&(const Lanes& other) const {
    return {_mm256_and_si256(longs, other.longs)};
  }
  [[KASTELEYN_AVX2]] Lanes operator^(const Lanes& other) const {
    return {_mm256_xor_si256(longs, other.longs)};
  }
  [[nodiscard, KASTELEYN_AVX2]] Lanes magnitude() const { return (*this ^ if_negative()) - if_negative(); }
  [[nodiscard, KASTELEYN_AVX2]] Lanes halved(Words counts) const {
    return {_mm256_srlv_epi64(longs, _mm256_cvtepi32_epi64(counts))};
  }
  [[nodiscard, KASTELEYN_AVX2]] Lanes filled(Words mask) const {
    return *this | Lanes{_mm256_cvtepi32_epi64(mask)};
  }
  [[nodiscard, KASTELEYN_AVX2]] Lanes permuted(Words order) const {
    const __m256i low = _mm256_cvtepi32_epi64(_mm_add_epi32(order, order));
    const __m256i halves =
        _mm256_or_si256(_mm256_shuffle_epi32(low, _MM_SHUFFLE(2, 2, 0, 0)), all(1ULL << 32).longs);
    return {_mm256_permutevar8x32_epi32(longs, halves)};
  }
  template <int order>
  [[nodiscard, KASTELEYN_AVX2]] Lanes shuffled() const {
    return {_mm256_permute4x64_epi64(longs, order)};
  }
  [[nodiscard, KASTELEYN_AVX2]] Lanes min(const Lanes& other) const {
    return other.if_below(*this).choose(other, *this);
  }

  [[nodiscard, KASTELEYN_AVX2]] unsigned equal(const Lanes& other) const { return if_equal(other).bits(); }
  [[nodiscard, KASTELEYN_AVX2]] unsigned below(const Lanes& other) const { return if_below(other).bits(); }

  /// These three fill the lanes for which they hold with ones, and the two after them read such a mask.
  [[nodiscard, KASTELEYN_AVX2]] Lanes if_negative() const {
    return {_mm256_cmpgt_epi64(all(0).longs, longs)};
  }
  [[nodiscard, KASTELEYN_AVX2]] Lanes if_equal(const Lanes& other) const {
    return {_mm256_cmpeq_epi64(longs, other.longs)};
  }
  [[nodiscard, KASTELEYN_AVX2]] Lanes if_below(const Lanes& other) const {
    const Lanes sign = all(Length{1} << 63);
    return {_mm256_cmpgt_epi64((other ^ sign).longs, (*this ^ sign).longs)};
  }
  [[nodiscard, KASTELEYN_AVX2]] unsigned bits() const {
    return _mm256_movemask_pd(_mm256_castsi256_pd(longs));
  }
  [[nodiscard, KASTELEYN_AVX2]] Lanes choose(const Lanes& yes, const Lanes& no) const {
    return {_mm256_blendv_epi8(no.longs, yes.longs, longs)};
  }
};

template <>
struct Lanes<Length128> {
  using Length = Length128;
  using Halves = Lanes<std::uint64_t>;

  Halves low;
  Halves high;

  [[KASTELEYN_AVX2]] static Lanes all(Length value) { return {Halves::all(value), Halves::all(value >> 64)}; }
  template <class Integer>
  [[KASTELEYN_AVX2]] static Lanes of(const std::array<Integer, max_degree>& values) {
    const auto whole = [&](unsigned lane) { return reinterpret_cast<Words>(values[lane]); };
    const __m256i even = _mm256_setr_m128i(whole(0), whole(2));
    const __m256i odd = _mm256_setr_m128i(whole(1), whole(3));
    return {{_mm256_unpacklo_epi64(even, odd)}, {_mm256_unpackhi_epi64(even, odd)}};
  }
  [[KASTELEYN_AVX2]] static Lanes load(const Length* from) {
    return of(std::array{from[0], from[1], from[2], from[3]});
  }
  [[KASTELEYN_AVX2]] void store(Length* to) const {
    const __m256i even = _mm256_unpacklo_epi64(low.longs, high.longs);
    const __m256i odd = _mm256_unpackhi_epi64(low.longs, high.longs);
    to[0] = reinterpret_cast<Length>(_mm256_castsi256_si128(even));
    to[1] = reinterpret_cast<Length>(_mm256_castsi256_si128(odd));
    to[2] = reinterpret_cast<Length>(_mm256_extracti128_si256(even, 1));
    to[3] = reinterpret_cast<Length>(_mm256_extracti128_si256(odd, 1));
  }
  [[nodiscard, KASTELEYN_AVX2]] Length first() const { return (Length{high.first()} << 64) | low.first(); }

  /// A mask of ones is -1, so it serves as the carry.
  [[KASTELEYN_AVX2]] Lanes operator+(const Lanes& other) const {
    const Halves sum = low + other.low;
    return {sum, high + other.high - sum.if_below(low)};
  }
  [[KASTELEYN_AVX2]] Lanes operator-(const Lanes& other) const {
    return {low - other.low, high - other.high + low.if_below(other.low)};
  }
  [[nodiscard, KASTELEYN_AVX2]] Lanes magnitude() const {
    const Halves sign = high.if_negative();
    return {(low ^ sign) - sign, (high ^ sign) - (sign & low.if_equal(Halves::all(0)))};
  }
  [[nodiscard, KASTELEYN_AVX2]] Lanes halved(Words counts) const {
    const Halves left = Halves::all(64) - Halves{_mm256_cvtepi32_epi64(counts)};
    return {low.halved(counts) | Halves{_mm256_sllv_epi64(high.longs, left.longs)}, high.halved(counts)};
  }
  [[nodiscard, KASTELEYN_AVX2]] Lanes filled(Words mask) const {
    return {low.filled(mask), high.filled(mask)};
  }
  [[nodiscard, KASTELEYN_AVX2]] Lanes permuted(Words order) const {
    return {low.permuted(order), high.permuted(order)};
  }
  template <int order>
  [[nodiscard, KASTELEYN_AVX2]] Lanes shuffled() const {
    return {low.shuffled<order>(), high.shuffled<order>()};
  }
  [[nodiscard, KASTELEYN_AVX2]] Lanes min(const Lanes& other) const {
    const Halves is_less = other.if_below(*this);
    return {is_less.choose(other.low, low), is_less.choose(other.high, high)};
  }

  [[nodiscard, KASTELEYN_AVX2]] unsigned equal(const Lanes& other) const {
    return (low.if_equal(other.low) & high.if_equal(other.high)).bits();
  }
  [[nodiscard, KASTELEYN_AVX2]] unsigned below(const Lanes& other) const { return if_below(other).bits(); }

  [[nodiscard, KASTELEYN_AVX2]] Halves if_below(const Lanes& other) const {
    return high.if_below(other.high) | (high.if_equal(other.high) & low.if_below(other.low));
  }
};

}  // namespace kasteleyn::tjoin::avx2

#endif
