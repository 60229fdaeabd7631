#include "solve/fixed_boundary/packing.hpp"

#include <algorithm>
#include <functional>
#include <queue>
#include <utility>
#include <vector>

#include "base/arithmetic.hpp"

namespace kasteleyn::solving {
namespace {

/// The distance of each face from the near side of a loop, without crossing it. Distances end at the width,
/// which is that of the far side. Each contour is a loop, and there are `width` of them.
struct Contours {
  std::vector<Int128> height;
  Int128 width = 0;
};

struct Cut {
  model::BondSet bonds;
  std::vector<std::pair<model::BondId, model::FaceId>> near;
  std::vector<std::uint8_t> is_far;  ///< For each face.
};

/// The bound holds however the sides of each bond are named: a line that crosses the loop an odd number of
/// times runs from a near side to a far side somewhere.
Cut cut_along(const SearchContext& context, const WindingLoop& loop) {
  const model::Graph& graph = context.torus.graph;
  Cut cut = {model::BondSet(graph.bond_count()), {}, std::vector<std::uint8_t>(graph.face_count())};
  model::SiteId site = loop.first_site;
  for (const model::BondId id : loop.bonds) {
    const model::Bond bond = graph.bond(id);
    const bool forwards = bond.from == site;
    site = forwards ? bond.to : bond.from;
    if (context.fixed[id]) continue;
    cut.bonds[id] = 1;
    cut.near.emplace_back(id, forwards ? bond.left : bond.right);
    cut.is_far[forwards ? bond.right : bond.left] = 1;
  }
  return cut;
}

Contours contours_from(const SearchContext& context, const Cut& cut, const std::vector<Int128>& lengths,
                       Int128 widest) {
  Contours contours = {std::vector<Int128>(cut.is_far.size(), widest), widest};
  using Entry = std::pair<Int128, model::FaceId>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
  const auto reach = [&](model::FaceId face, Int128 height) {
    if (height >= contours.height[face]) return;
    contours.height[face] = height;
    queue.emplace(height, face);
    if (cut.is_far[face]) contours.width = std::min(contours.width, height);
  };
  for (const auto& [bond, face] : cut.near) reach(face, lengths[bond]);
  while (!queue.empty() && queue.top().first < contours.width) {
    const auto [height, face] = queue.top();
    queue.pop();
    if (height > contours.height[face]) continue;
    for (const model::Incidence::Step step : context.torus.faces.at(face)) {
      if (!cut.bonds[step.bond] && !context.fixed[step.bond]) reach(step.next, height + lengths[step.bond]);
    }
  }
  for (Int128& height : contours.height) height = std::min(height, contours.width);
  return contours;
}

/// Takes from each bond's length the contours that run along it.
void spend(const SearchContext& context, const Cut& cut, const Contours& contours,
           std::vector<Int128>& lengths) {
  for (const auto& [bond, face] : cut.near) lengths[bond] -= contours.height[face];
  for (model::BondId id = 0; id < lengths.size(); ++id) {
    if (cut.bonds[id] || context.fixed[id]) continue;
    const model::Bond bond = context.torus.graph.bond(id);
    lengths[id] -= base::magnitude(contours.height[bond.left] - contours.height[bond.right]);
  }
}

}  // namespace

void pack_loops(SearchContext& context, model::Twist wanted) {
  std::vector<Int128> lengths = context.relaxation.doubled_slacks();
  const Int128 enough = 2 * (context.incumbents.cutoff(wanted) - context.root.cost);
  const Windings across = across_walls(context.root.twist ^ wanted);
  Int128 packed = 0;
  for (const WindingLoop& loop : context.loops.frame_at(0)) {
    if (!across[loop.seams] || packed >= enough) continue;
    const Cut cut = cut_along(context, loop);
    const Contours contours = contours_from(context, cut, lengths, enough - packed);
    spend(context, cut, contours, lengths);
    packed += contours.width;
  }
  context.incumbents.raise_bound(wanted, context.root.cost + ((packed + 1) / 2));
}

}  // namespace kasteleyn::solving
