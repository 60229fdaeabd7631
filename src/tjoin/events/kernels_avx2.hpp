#pragma once

#include "tjoin/events/kernels.hpp"

#ifdef __x86_64__

#include <immintrin.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "tjoin/events/lanes_avx2.hpp"

namespace kasteleyn::tjoin {

/// PortableKernels in vector instructions.
template <class Length>
struct Avx2Kernels {
  using Lanes = avx2::Lanes<Length>;
  using Ids = avx2::Lanes<std::uint32_t>;
  static constexpr unsigned block_size = PortableKernels<Length>::block_size;

  struct Across {
    Lanes slack;
    avx2::Words owner;
    avx2::Words state;  ///< In the lowest bits of each lane.
  };

  static constexpr base::Instructions instructions = base::Instructions::avx2;

  /// Inlines all that `work` calls, so that no function shared with other code gets these instructions. A
  /// call within another keeps a rare step out of line, and so saves compiling it again.
  template <class Work>
  [[KASTELEYN_AVX2, gnu::flatten, gnu::noinline]] static auto compiled(Work work) {
    return work();
  }

  template <class Flood, class AnyStar>
  [[KASTELEYN_AVX2]] static Across look_across(const Flood& flood, const AnyStar& star) {
    static_assert(offsetof(Node<Length>, offset) == 0 && offsetof(Node<Length>, owner) == sizeof(Length));
    static_assert(offsetof(Growth<Length>, intercept) == 0 &&
                  offsetof(Growth<Length>, state) == sizeof(Length));
    const auto& [a, b, c, d] = star.neighbour;
    const auto& nodes = flood.nodes;
    const auto& growth = flood.growth;
    const auto [offset, owner] = transpose(&nodes[a], &nodes[b], &nodes[c], &nodes[d]);
    const auto [intercept, state] = transpose(&growth[nodes[a].owner], &growth[nodes[b].owner],
                                              &growth[nodes[c].owner], &growth[nodes[d].owner]);
    return {lengths_of(star) - offset - intercept, owner, state};
  }

  [[KASTELEYN_AVX2]] static Lanes outward_times(const Across& across, RegionId owner, Length depth) {
    const avx2::Words grows = _mm_srli_epi32(_mm_slli_epi32(across.state, 31), 31);
    const avx2::Words shrinks = _mm_srai_epi32(_mm_slli_epi32(across.state, 30), 31);
    return (across.slack - Lanes::all(depth))
        .halved(grows)
        .filled(_mm_or_si128(shrinks, _mm_cmpeq_epi32(across.owner, Ids::all(owner).words)));
  }

  [[KASTELEYN_AVX2]] static Lanes inward_times(const Across& across, Length depth) {
    const avx2::Words idle = _mm_cmpeq_epi32(_mm_slli_epi32(across.state, 31), _mm_setzero_si128());
    return (across.slack - Lanes::all(depth)).filled(idle);
  }

  [[KASTELEYN_AVX2]] static Length lane(const Lanes& times, unsigned slot) {
    return times.permuted(_mm_cvtsi32_si128(slot)).first();
  }

  [[KASTELEYN_AVX2]] static Length earliest(const Lanes& times) {
    const Lanes two = times.min(times.template shuffled<_MM_SHUFFLE(1, 0, 3, 2)>());
    return two.min(two.template shuffled<_MM_SHUFFLE(2, 3, 0, 1)>()).first();
  }

  template <class AnyStar>
  [[KASTELEYN_AVX2]] static unsigned edges_to(const AnyStar& star, NodeId node, Length length) {
    return Ids::of(star.neighbour).equal(Ids::all(node)) & lengths_of(star).equal(Lanes::all(length));
  }
  [[KASTELEYN_AVX2]] static unsigned unmatched(const Across& across) {
    return avx2::signs(_mm_slli_epi32(across.state, 29));
  }
  [[KASTELEYN_AVX2]] static unsigned uncovered(const Across& across) {
    return Ids{across.owner}.equal(Ids::all(no_region));
  }
  [[KASTELEYN_AVX2]] static unsigned before(const Lanes& times, Length time) {
    return times.below(Lanes::all(time));
  }
  [[KASTELEYN_AVX2]] static unsigned at(const Lanes& times, Length time) {
    return times.equal(Lanes::all(time));
  }

  [[KASTELEYN_AVX2]] static unsigned pack_slots(std::uint32_t* out, std::uint32_t first, unsigned chosen) {
    (Ids::all(first) + Ids{slots_of(chosen)}).store(out);
    return __builtin_popcount(chosen);
  }
  [[KASTELEYN_AVX2]] static void pack_times(Length* out, const Lanes& times, unsigned chosen) {
    times.permuted(slots_of(chosen)).store(out);
  }

  [[KASTELEYN_AVX2]] static Length earliest(const Length* block, unsigned count) {
    const std::uint32_t* const mask = &padding[block_size - count];
    if constexpr (is_narrow) {
      __m256i least = _mm256_or_si256(load8(block), load8(mask));
      for (unsigned index = 8; index < block_size; index += 8) {
        least = _mm256_min_epu32(least, _mm256_or_si256(load8(block + index), load8(mask + index)));
      }
      return earliest({_mm_min_epu32(_mm256_castsi256_si128(least), _mm256_extracti128_si256(least, 1))});
    } else {
      static_assert(block_size == 16);
      const Lanes a = Lanes::load(block).filled(load4(mask));
      const Lanes b = Lanes::load(block + 4).filled(load4(mask + 4));
      const Lanes c = Lanes::load(block + 8).filled(load4(mask + 8));
      const Lanes d = Lanes::load(block + 12).filled(load4(mask + 12));
      return earliest(a.min(b).min(c.min(d)));
    }
  }

  [[KASTELEYN_AVX2]] static std::uint32_t find(const Length* block, unsigned count, Length time) {
    std::uint32_t places = 0;
    for (unsigned index = 0; index < block_size; index += is_narrow ? 8 : 4) {
      if constexpr (is_narrow) {
        const __m256i equal = _mm256_cmpeq_epi32(load8(block + index), _mm256_set1_epi32(time));
        places |= static_cast<std::uint32_t>(_mm256_movemask_ps(_mm256_castsi256_ps(equal))) << index;
      } else {
        places |= at(Lanes::load(block + index), time) << index;
      }
    }
    return _bzhi_u32(places, count);
  }

 private:
  /// A register then holds eight times.
  static constexpr bool is_narrow = sizeof(Length) == sizeof(std::uint32_t);

  struct Columns {
    Lanes first;
    avx2::Words second;
  };

  /// For each set of lanes, its members in order.
  alignas(16) static constexpr auto members = [] {
    std::array<std::array<std::uint32_t, max_degree>, 16> table = {};
    for (unsigned set = 0; set < table.size(); ++set) {
      for (unsigned slot = 0, count = 0; slot < max_degree; count += set >> slot++ & 1)
        table[set][count] = slot;
    }
    return table;
  }();

  /// A block of zeros, then a block of ones.
  static constexpr auto padding = [] {
    std::array<std::uint32_t, 2 * block_size> table = {};
    std::fill(table.begin() + block_size, table.end(), ~std::uint32_t{0});
    return table;
  }();

  [[KASTELEYN_AVX2]] static Lanes lengths_of(const Star<Length>& star) { return Lanes::of(star.lengths); }
  [[KASTELEYN_AVX2]] static Lanes lengths_of(const SignedStar<Length>& star) {
    const Lanes magnitudes = Lanes::of(star.weights).magnitude();
    return magnitudes + magnitudes;
  }

  [[KASTELEYN_AVX2]] static avx2::Words slots_of(unsigned set) { return load4(members[set].data()); }
  [[KASTELEYN_AVX2]] static avx2::Words load4(const std::uint32_t* from) {
    return _mm_loadu_si128(reinterpret_cast<const __m128i*>(from));
  }
  [[KASTELEYN_AVX2]] static __m256i load8(const std::uint32_t* from) {
    return _mm256_loadu_si256(reinterpret_cast<const __m256i*>(from));
  }

  template <class Field>
  static Field field_at(const void* record, std::size_t offset) {
    Field field;
    std::memcpy(&field, static_cast<const char*>(record) + offset, sizeof(Field));
    return field;
  }

  /// The length with which each of four records starts, and the word after it.
  [[KASTELEYN_AVX2]] static Columns transpose(const void* a, const void* b, const void* c, const void* d) {
    if constexpr (is_narrow) {
      const __m128 low = _mm_loadh_pi(_mm_castsi128_ps(_mm_loadu_si64(a)), static_cast<const __m64*>(b));
      const __m128 high = _mm_loadh_pi(_mm_castsi128_ps(_mm_loadu_si64(c)), static_cast<const __m64*>(d));
      return {{_mm_castps_si128(_mm_shuffle_ps(low, high, _MM_SHUFFLE(2, 0, 2, 0)))},
              _mm_castps_si128(_mm_shuffle_ps(low, high, _MM_SHUFFLE(3, 1, 3, 1)))};
    } else {
      const auto length = [](const void* record) { return field_at<Length>(record, 0); };
      const auto word = [](const void* record) { return field_at<std::uint32_t>(record, sizeof(Length)); };
      return {Lanes::of(std::array{length(a), length(b), length(c), length(d)}),
              Ids::of(std::array{word(a), word(b), word(c), word(d)}).words};
    }
  }
};

/// The fastest kernels, which only some processors may support.
template <class Length>
using FastKernels = Avx2Kernels<Length>;

}  // namespace kasteleyn::tjoin

#else

namespace kasteleyn::tjoin {

template <class Length>
using FastKernels = PortableKernels<Length>;

}  // namespace kasteleyn::tjoin

#endif
