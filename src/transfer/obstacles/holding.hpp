#pragma once

#include <optional>

#include "transfer/obstacles/near_embedding.hpp"

namespace kasteleyn::transfer {

/// A sum has no bounds to prune with, and so takes every choice for this many spins and bonds in the way.
constexpr std::size_t most_in_a_sums_way = 12;

/// Another embedding of the network, which leaves out no bond, and holds more spins instead: those on the
/// shortest way round each bond that `near` leaves out. They follow a leader, equal or opposed to it, and
/// their bonds go to that one. None if that takes more than `limit` spins.
std::optional<NearEmbedding> hold_instead(const Network& network, const NearEmbedding& near,
                                          std::size_t limit);

/// Whether embedded bonds join the ends of each bond that is left out.
bool has_ways_round(const NearEmbedding& embedding);

}  // namespace kasteleyn::transfer
