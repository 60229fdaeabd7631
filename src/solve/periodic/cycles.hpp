#pragma once

#include <cstdint>
#include <vector>

#include "solve/periodic/torus.hpp"

namespace kasteleyn::solving {

/// A closed line between faces: changing the state of its bonds turns a state into another.
struct Cycle {
  std::vector<model::BondId> bonds;
  model::Twist change = 0;  ///< Of the twist: 0 for a droplet, and otherwise the cycle is a wall.
};

/// The bonds that are in just one of two sets, in ascending order.
std::vector<model::BondId> difference(const model::BondSet& a, const model::BondSet& b);

/// Splits the difference of two states into simple cycles, in time proportional to its size.
class CycleSplitter {
 public:
  explicit CycleSplitter(const Torus& torus);

  std::vector<Cycle> split(const std::vector<model::BondId>& bonds);

 private:
  static constexpr std::uint32_t off_path = UINT32_MAX;

  void walk_from(model::FaceId start, std::vector<Cycle>& cycles);

  const Torus& torus_;
  model::BondSet pending_;            ///< Empty between calls.
  std::vector<std::uint32_t> depth_;  ///< Of each face on the path being walked.
};

}  // namespace kasteleyn::solving
