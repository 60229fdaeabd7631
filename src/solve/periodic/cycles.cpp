#include "solve/periodic/cycles.hpp"

#include <algorithm>
#include <cstring>
#include <stdexcept>

namespace kasteleyn::solving {

std::vector<model::BondId> difference(const model::BondSet& a, const model::BondSet& b) {
  constexpr std::size_t block = 32;
  std::vector<model::BondId> bonds;
  for (std::size_t first = 0; first < a.size(); first += block) {
    const std::size_t end = std::min(first + block, a.size());
    if (end - first == block && std::memcmp(&a[first], &b[first], block) == 0) continue;
    for (std::size_t bond = first; bond < end; ++bond) {
      if (a[bond] != b[bond]) bonds.push_back(static_cast<model::BondId>(bond));
    }
  }
  return bonds;
}

CycleSplitter::CycleSplitter(const Torus& torus)
    : torus_(torus), pending_(torus.graph.bond_count()), depth_(torus.graph.face_count(), off_path) {}

std::vector<Cycle> CycleSplitter::split(const std::vector<model::BondId>& bonds) {
  for (const model::BondId bond : bonds) pending_[bond] = 1;
  std::vector<Cycle> cycles;
  for (const model::BondId bond : bonds) {
    if (pending_[bond]) walk_from(torus_.graph.bond(bond).left, cycles);
  }
  return cycles;
}

/// Uses up the pending bonds of `start`, and cuts off a cycle whenever the path meets itself.
void CycleSplitter::walk_from(model::FaceId start, std::vector<Cycle>& cycles) {
  std::vector<Incidence::Step> path;
  depth_[start] = 0;
  for (model::FaceId face = start;;) {
    const auto steps = torus_.faces.at(face);
    const auto step = std::ranges::find_if(steps, [&](Incidence::Step s) { return pending_[s.bond] != 0; });
    if (step == steps.end()) break;
    pending_[step->bond] = 0;
    face = step->next;
    if (depth_[face] == off_path) {
      path.push_back(*step);
      depth_[face] = static_cast<std::uint32_t>(path.size());
      continue;
    }
    Cycle cycle{{step->bond}, torus_.cycles[step->bond]};
    for (; path.size() > depth_[face]; path.pop_back()) {
      depth_[path.back().next] = off_path;
      cycle.bonds.push_back(path.back().bond);
      cycle.change ^= torus_.cycles[path.back().bond];
    }
    cycles.push_back(std::move(cycle));
  }
  if (!path.empty()) throw std::logic_error("two states differ by a line that does not close");
  depth_[start] = off_path;
}

}  // namespace kasteleyn::solving
