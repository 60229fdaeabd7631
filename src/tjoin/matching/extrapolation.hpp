#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "tjoin/regions/flood.hpp"

namespace kasteleyn::tjoin {

/// Guesses where a slow forest is taking the radii.
///
/// Roots on opposite sides of a graph need paths right across it, and the radii tilt a little further for
/// each path. A solve that starts from the full tilt makes most of those paths out of short ones. Any radii
/// that do not overlap are a valid start, so a wrong guess costs only time.
template <class Flood>
class Extrapolation {
 public:
  using Length = typename Flood::Length;

  /// The trend is measured from the flood as it is now.
  explicit Extrapolation(const Flood& flood) : flood_(&flood), origins_(flood.regions.size()) {
    for (RegionId terminal = 1; terminal < origins_.size(); ++terminal) origins_[terminal] = depth(terminal);
  }

  /// In units of the way so far.
  struct Step {
    double length;
    bool is_last;  ///< The trend ends with it.
  };

  /// The trend ends where a sixteenth of the falling radii have come to 0. A start from there leaves far less
  /// to do than one from just before. But if the end is far off, the guess is too rough to go all the way.
  [[nodiscard]] Step step() const {
    constexpr double far_off = 4;
    constexpr double shorter = 2;
    constexpr double not_worth_a_start = 0.03;
    std::vector<float> rooms;
    for (RegionId terminal = 1; terminal < origins_.size(); ++terminal) {
      const Length now = depth(terminal);
      if (now < origins_[terminal])
        rooms.push_back(static_cast<float>(now) / static_cast<float>(origins_[terminal] - now));
    }
    if (rooms.empty()) return {0, true};
    const auto room = rooms.begin() + static_cast<std::ptrdiff_t>(rooms.size() / 16);
    std::ranges::nth_element(rooms, room);
    return *room < far_off ? Step{*room < not_worth_a_start ? 0 : *room, true} : Step{shorter, false};
  }

  /// For start_from_guess. The step is at most 4.
  [[nodiscard]] std::vector<Length> radii_after(double step) const {
    const auto scaled = [step](Length way) { return static_cast<Length>(step * static_cast<double>(way)); };
    std::vector<Length> radii(flood_->nodes.size());
    for (RegionId terminal = 1; terminal < origins_.size(); ++terminal) {
      const Length now = depth(terminal);
      const Length origin = origins_[terminal];
      radii[flood_->regions[terminal].terminal_node] =
          now < origin ? now - std::min(now, scaled(origin - now))
                       : std::min(now + scaled(now - origin), length_limit<Length> - 1);
    }
    return radii;
  }

 private:
  /// Capped, so that no sum overflows.
  [[nodiscard]] Length depth(RegionId terminal) const {
    return std::min(flood_->depth(flood_->regions[terminal].terminal_node), length_limit<Length>);
  }

  const Flood* flood_;
  std::vector<Length> origins_;  ///< The depth of each terminal.
};

}  // namespace kasteleyn::tjoin
