#pragma once

#include <array>
#include <vector>

#include "kasteleyn/solve.hpp"

namespace kasteleyn {

/// The ground states of a torus under periodic, anti_x, anti_y and anti_xy, in that order, whichever boundary
/// the model asks for. The time limit holds for the four together, and so does each result's `seconds`.
/// Throws InputError unless the model is a torus.
std::array<Result, 4> solve_all_boundaries(const Model& model, const SolveOptions& options = {});

/// What changes in the ground state when the couplings from the last column to the first change sign.
struct DomainWall {
  Result periodic;
  /// On a cylinder its boundary reads Boundary::cylinder, and its energy is under the changed couplings.
  Result antiperiodic;
  Number energy;                    ///< antiperiodic.energy - periodic.energy, of either sign.
  Status status = Status::optimal;  ///< Optimal when both states are.
  /// The bonds that are broken in just one of the two states; their number is the wall's length. They hold no
  /// droplet. Where ground states are degenerate this is one wall of many, and not a uniform draw.
  std::vector<SpinPair> bonds;
};

/// Compares periodic with antiperiodic in x. A torus stays periodic in y, whichever boundary the model asks
/// for. Throws InputError unless the model is a cylinder or a torus.
DomainWall find_domain_wall(const Model& model, const SolveOptions& options = {});

}  // namespace kasteleyn
