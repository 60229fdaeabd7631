#pragma once

#include <compare>
#include <cstdint>
#include <string_view>
#include <vector>

#include "campaign/controls/coupling_law.hpp"

namespace kasteleyn::campaign {

/// What a pattern asks of one plaquette or bond, as a score.
enum class Trait : std::uint8_t {
  frustrated,    ///< Unbounded if the plaquette is frustrated, else 0.
  unfrustrated,  ///< The reverse.
  strong,        ///< The bond's level.
  weak,          ///< weak_level less the bond's level, or 0.
};

constexpr int weak_level = 32;

/// A trait at a place of the square lattice, in half steps: plaquettes have two odd coordinates, the bonds to
/// the right an odd x only, and the bonds downwards an odd y only.
struct Feature {
  int x = 0;
  int y = 0;
  Trait trait = Trait::frustrated;

  [[nodiscard]] bool is_on_plaquette() const {
    return trait == Trait::frustrated || trait == Trait::unfrustrated;
  }
  friend auto operator<=>(const Feature&, const Feature&) = default;
};

using Shape = std::vector<Feature>;

/// A local quantity. Laid on the lattice, a shape scores the least of its features' scores and the cap. The
/// pattern's total is the sum of that over every shape and every translation.
struct Pattern {
  std::vector<Shape> shapes;  ///< The distinct rotations and reflections; no coordinate is negative.
  int cap = 1;

  /// Rows end at '/'. 'F' and 'U' are frustrated and unfrustrated plaquettes, '-' and '|' strong bonds, '~'
  /// and '!' weak ones, and '.' is anything. One character stands for `half_steps` half steps.
  static Pattern from_picture(std::string_view picture, int half_steps, int cap);

  /// The mean total on a torus. It is exact at every size, also where a shape wraps round and meets itself.
  [[nodiscard]] double mean(std::uint32_t width, std::uint32_t height, const CouplingLaw& law) const;
};

}  // namespace kasteleyn::campaign
