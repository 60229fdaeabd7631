#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "solve/fixed_boundary/search_context.hpp"

namespace kasteleyn::solving {

/// The free bonds of a short loop that every wanted wall crosses, each with a lower bound on the weight of
/// the walls through it. Weights are relative to the extended ground state.
class Crossings {
 public:
  struct Crossing {
    model::BondId bond = 0;
    model::FaceId face = 0;  ///< On one side of the bond.
    Int128 bound = 0;
    bool measured = false;
    /// The sum of |J| along some line of free bonds to the next crossing's face, if a short one exists.
    std::optional<Int128> to_next;
  };

  Crossings(SearchContext& context, model::Twist change);

  [[nodiscard]] std::size_t size() const { return ring_.size(); }
  [[nodiscard]] const Crossing& operator[](std::size_t index) const { return ring_[index]; }
  /// The crossing with the least bound, if that is below `gap`.
  [[nodiscard]] std::optional<std::size_t> lowest(Int128 gap, bool unmeasured_only = false) const;

  /// Records a bound on the lightest line from a crossing's face round the torus and back. Moving both ends
  /// of a line by some distance changes the least weight by at most twice that, which bounds the neighbours
  /// too.
  void measure(std::size_t index, Int128 bound);
  /// Whether a bound that exceeds the gap by `surplus` would rule out a neighbour.
  [[nodiscard]] bool would_spread(std::size_t index, Int128 surplus) const;
  void raise(std::size_t index, Int128 bound);

 private:
  std::vector<Crossing> ring_;
};

}  // namespace kasteleyn::solving
