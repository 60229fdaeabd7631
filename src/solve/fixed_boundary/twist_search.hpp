#pragma once

#include <functional>
#include <span>

#include "solve/fixed_boundary/search_context.hpp"

namespace kasteleyn::solving {

/// The memory that a search takes, with its relaxation.
constexpr std::uint64_t search_bytes_per_bond = 320;

/// Whether the memory holds a further search on so many bonds. Costs nothing for a small one.
bool has_room_for_search(std::uint64_t bonds);

/// The parts of the search that are in use. The proof does not need them all, which tests make sure of.
struct Strategy {
  enum class Proof : std::uint8_t { automatic, rigidity, cover, cylinder, rigidity_beside_cover };

  bool windowing = true;
  bool zero_energy_wall = true;
  Proof proof = Proof::automatic;
};

/// Called between solves with the twist being worked on, which has a state by then, and the steps since the
/// last call. True ends the search.
using StopCheck = std::function<bool(model::Twist, std::uint64_t)>;

/// Leaves in context.incumbents, for each wanted twist that has any state, the best found and a bound; they
/// meet unless the search was stopped. The twists share their states and cheap cycles.
void search_twists(SearchContext& context, std::span<const model::Twist> wanted, const StopCheck& should_stop,
                   const Strategy& strategy = {});

}  // namespace kasteleyn::solving
