#pragma once

#include <array>
#include <cstdint>
#include <type_traits>

#include "kasteleyn/error.hpp"
#include "kasteleyn/number.hpp"

/// Minimum T-joins. Given a graph with weights w >= 0 and a set T of terminals, a T-join is a set of edges
/// with odd degree exactly on T. The dual problem gives a width y(S) >= 0 to each node set S that holds an
/// odd number of terminals, such that the sets which an edge leaves have a total width of at most 2 w, and
/// maximises the total. At the optimum that total is twice the join's weight.
/// The doubling keeps every width an integer. docs/engine.md has a tour of the folders, and a glossary.
namespace kasteleyn::tjoin {

using NodeId = std::uint32_t;
using EdgeId = std::uint32_t;

/// Layout splits a vertex of higher degree. An edge's place at its node is a slot.
constexpr unsigned max_degree = 4;

/// An event packs a node and three more bits into 32.
inline void require_node_count(std::uint64_t nodes) {
  if (nodes >> 29 == 0) return;
  throw UnsolvableError("the model is too large: its dual graph must have fewer than 2^29 nodes");
}

/// Lengths are doubled weights, held in an unsigned type of 32, 64 or 128 bits. Differences wrap round.
__extension__ using Length128 = unsigned __int128;

/// Lengths, radii, offsets and the duration of a search each stay below this, so no sum of them wraps
/// wrongly. A solve that would pass it says so, and cannot while the sum of all lengths is below it.
template <class Length>
constexpr Length length_limit = Length{1} << ((8 * sizeof(Length)) - 4);

/// The length of a missing edge. It takes part in sums like any other, which saves a branch. In units of
/// length_limit sums wrap at 16, and a path between matched terminals is shorter than 4. With 11, such a path
/// and one missing edge (under 15) do not wrap, two missing edges wrap to 6, and neither passes for a path.
/// No two regions can close such an edge within one search.
template <class Length>
constexpr Length no_edge = 11 * length_limit<Length>;

/// The edges at a node. An unused slot has the length no_edge.
template <class Length>
struct Star {
  std::array<NodeId, max_degree> neighbour;
  std::array<Length, max_degree> lengths;

  [[nodiscard]] Length length(unsigned slot) const { return lengths[slot]; }
};

/// A weight with a sign, which the engine ignores.
template <class Length>
using SignedWeight = std::conditional_t<sizeof(Length) == 4, std::int32_t,
                                        std::conditional_t<sizeof(Length) == 8, std::int64_t, Int128>>;

template <class Length, class Weight>
Length length_of(Weight weight) {
  return 2 * static_cast<Length>(weight < 0 ? -weight : weight);
}

/// A star whose lengths are still to be worked out, which vector instructions do for all four at once.
template <class Length>
struct SignedStar {
  std::array<NodeId, max_degree> neighbour;
  std::array<SignedWeight<Length>, max_degree> weights;

  [[nodiscard]] Length length(unsigned slot) const { return length_of<Length>(weights[slot]); }
};

/// One edge, seen from one of its ends.
template <class Length>
struct Arc {
  NodeId to;
  Length length;
};

struct NodeRange {
  NodeId begin = 0;
  NodeId end = 0;
};

}  // namespace kasteleyn::tjoin
