#pragma once

#include <algorithm>
#include <cstdint>

#include "base/instructions.hpp"
#include "tjoin/regions/flood.hpp"

namespace kasteleyn::tjoin {

/// A time after every event.
template <class Length>
constexpr Length never = ~Length{0};

/// When an edge closes whose near end grows, if `slack` is its slack at time 0: after that time, or after
/// half of it if the far end grows too, and never if that shrinks or lies in the same region.
template <class Length>
Length closing_time(Length slack, GrowthState far_state, bool same_owner) {
  const auto bits = static_cast<unsigned>(far_state);
  return (slack >> (bits & 1)) | (Length{0} - ((bits >> 1 & 1) | static_cast<unsigned>(same_owner)));
}

/// The search's operations on the four edges of a node and on blocks of event times, for any processor and
/// any width. A set of lanes is a bit mask. Avx2Kernels gives the same results.
template <class Length>
struct PortableKernels {
  using Lanes = std::array<Length, max_degree>;
  /// The order of simultaneous events depends on it, so Avx2Kernels has the same.
  static constexpr unsigned block_size = sizeof(Length) == sizeof(std::uint32_t) ? 32 : 16;

  /// What lies across each edge of a node.
  struct Across {
    Lanes slack;  ///< The edge's length less the far end's depth at time 0.
    std::array<RegionId, max_degree> owner;
    std::array<GrowthState, max_degree> state;
  };

  static constexpr base::Instructions instructions = base::Instructions::portable;

  /// Calls `work`, compiled for these kernels' processor.
  template <class Work>
  static auto compiled(Work work) {
    return work();
  }

  template <class Flood>
  static Across look_across(const Flood& flood, const auto& star) {
    Across across;
    for (unsigned slot = 0; slot < max_degree; ++slot) {
      const Node<Length>& far = flood.nodes[star.neighbour[slot]];
      across.slack[slot] = star.length(slot) - flood.intercept(far);
      across.owner[slot] = far.owner;
      across.state[slot] = flood.state(far.owner);
    }
    return across;
  }

  /// For a node of the growing region `owner`, whose depth at time 0 is `depth`.
  static Lanes outward_times(const Across& across, RegionId owner, Length depth) {
    Lanes times;
    for (unsigned slot = 0; slot < max_degree; ++slot) {
      times[slot] = closing_time(across.slack[slot] - depth, across.state[slot], across.owner[slot] == owner);
    }
    return times;
  }

  /// For a node that is frozen or uncovered.
  static Lanes inward_times(const Across& across, Length depth) {
    Lanes times;
    for (unsigned slot = 0; slot < max_degree; ++slot) {
      times[slot] = (across.slack[slot] - depth) | (Length{0} - (across.state[slot] != GrowthState::growing));
    }
    return times;
  }

  static Length lane(const Lanes& times, unsigned slot) { return times[slot]; }

  static Length earliest(const Lanes& times) { return std::min({times[0], times[1], times[2], times[3]}); }

  static unsigned edges_to(const auto& star, NodeId node, Length length) {
    return where<max_degree>([&](unsigned slot) {
      return unsigned{star.neighbour[slot] == node} & unsigned{star.length(slot) == length};
    });
  }
  static unsigned unmatched(const Across& across) {
    return where<max_degree>([&](unsigned slot) { return across.state[slot] == GrowthState::unmatched; });
  }
  static unsigned uncovered(const Across& across) {
    return where<max_degree>([&](unsigned slot) { return across.owner[slot] == no_region; });
  }
  static unsigned before(const Lanes& times, Length time) {
    return where<max_degree>([&](unsigned slot) { return times[slot] < time; });
  }
  static unsigned at(const Lanes& times, Length time) {
    return where<max_degree>([&](unsigned slot) { return times[slot] == time; });
  }

  /// Writes first + slot for each chosen slot, and returns their number. May write all four places.
  static unsigned pack_slots(std::uint32_t* out, std::uint32_t first, unsigned chosen) {
    unsigned count = 0;
    for (unsigned slot = 0; slot < max_degree; count += chosen >> slot++ & 1) out[count] = first + slot;
    return count;
  }
  static void pack_times(Length* out, const Lanes& times, unsigned chosen) {
    for (unsigned slot = 0; slot < max_degree; out += chosen >> slot++ & 1) *out = times[slot];
  }

  /// Of the first `count` times of a block. A whole block is readable.
  static Length earliest(const Length* block, unsigned count) {
    Length time = never<Length>;
    for (unsigned index = 0; index < count; ++index) time = std::min(time, block[index]);
    return time;
  }
  static std::uint32_t find(const Length* block, unsigned count, Length time) {
    std::uint32_t places = 0;
    for (unsigned index = 0; index < count; ++index)
      places |= static_cast<std::uint32_t>(block[index] == time) << index;
    return places;
  }

 private:
  template <unsigned count, class Test>
  static unsigned where(Test test) {
    unsigned lanes = 0;
    for (unsigned lane = 0; lane < count; ++lane) lanes |= static_cast<unsigned>(test(lane)) << lane;
    return lanes;
  }
};

}  // namespace kasteleyn::tjoin
