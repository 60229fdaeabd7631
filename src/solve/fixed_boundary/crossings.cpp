#include "solve/fixed_boundary/crossings.hpp"

#include <algorithm>
#include <functional>
#include <queue>
#include <utility>

#include "base/arithmetic.hpp"

namespace kasteleyn::solving {
namespace {

std::optional<Int128> short_distance(const SearchContext& context, model::FaceId from, model::FaceId to) {
  constexpr std::size_t most_faces = 64;
  using Entry = std::pair<Int128, model::FaceId>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
  std::vector<model::FaceId> settled;
  for (queue.emplace(0, from); !queue.empty() && settled.size() < most_faces;) {
    const auto [distance, face] = queue.top();
    queue.pop();
    if (face == to) return distance;
    if (std::ranges::find(settled, face) != settled.end()) continue;
    settled.push_back(face);
    for (const model::Incidence::Step step : context.torus.faces.at(face)) {
      if (context.fixed[step.bond]) continue;
      queue.emplace(distance + base::magnitude(context.incumbents.weight(context.root, step.bond)),
                    step.next);
    }
  }
  return std::nullopt;
}

}  // namespace

Crossings::Crossings(SearchContext& context, model::Twist change) {
  std::vector<LoopFinder::Penalty> penalties(context.fixed.size());
  for (model::BondId bond = 0; bond < penalties.size(); ++bond) penalties[bond] = context.fixed[bond] ? 0 : 1;
  for (const model::BondId bond : context.loops.find(0, across_walls(change), penalties).bonds) {
    if (context.fixed[bond]) continue;
    ring_.push_back({.bond = bond, .face = context.torus.graph.bond(bond).left, .to_next = {}});
  }
  for (std::size_t index = 0; index < ring_.size(); ++index) {
    ring_[index].to_next = short_distance(context, ring_[index].face, ring_[(index + 1) % ring_.size()].face);
  }
}

std::optional<std::size_t> Crossings::lowest(Int128 gap, bool unmeasured_only) const {
  std::optional<std::size_t> found;
  for (std::size_t index = 0; index < ring_.size(); ++index) {
    if (ring_[index].bound >= gap || (unmeasured_only && ring_[index].measured)) continue;
    gap = ring_[index].bound;
    found = index;
  }
  return found;
}

void Crossings::measure(std::size_t index, Int128 bound) {
  ring_[index].measured = true;
  raise(index, bound);
  for (const bool forwards : {true, false}) {
    Int128 left = bound;
    for (std::size_t steps = 1, at = index; steps < ring_.size() && left > 0; ++steps) {
      const std::size_t next = (at + (forwards ? 1 : ring_.size() - 1)) % ring_.size();
      const std::optional<Int128> distance = ring_[forwards ? at : next].to_next;
      if (!distance) break;
      left -= 2 * *distance;
      raise(at = next, left);
    }
  }
}

bool Crossings::would_spread(std::size_t index, Int128 surplus) const {
  const auto is_close = [&](std::size_t at) {
    return ring_[at].to_next && 2 * *ring_[at].to_next <= surplus;
  };
  return is_close(index) || is_close((index + ring_.size() - 1) % ring_.size());
}

void Crossings::raise(std::size_t index, Int128 bound) {
  ring_[index].bound = std::max(ring_[index].bound, bound);
}

}  // namespace kasteleyn::solving
