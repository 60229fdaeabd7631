#include "solve/periodic/cover_search.hpp"

#include <algorithm>
#include <utility>

namespace kasteleyn::solving {
namespace {

/// The copy of a site, bond or face on a sheet.
std::uint32_t lift(std::uint32_t id, unsigned sheet) {
  return (id * twist_count) + sheet;
}

/// Only the faces are joined up, since a T-join sees nothing else.
model::Graph cover_of(const model::Graph& graph) {
  std::vector<model::Bond> bonds;
  bonds.reserve(std::size_t{graph.bond_count()} * twist_count);
  for (model::BondId id = 0; id < graph.bond_count(); ++id) {
    const model::Bond bond = graph.bond(id);
    for (unsigned sheet = 0; sheet < twist_count; ++sheet) {
      bonds.push_back({.left = lift(bond.left, sheet), .right = lift(bond.right, sheet ^ bond.cycles)});
    }
  }
  return {1, graph.face_count() * twist_count, std::move(bonds), true};
}

/// Signed so that the extended ground state breaks the negative ones, which leaves each face as frustrated.
model::Couplings lifted_couplings(const SearchContext& context) {
  std::vector<Int128> couplings;
  couplings.reserve(context.fixed.size() * twist_count);
  for (model::BondId bond = 0; bond < context.fixed.size(); ++bond) {
    couplings.insert(couplings.end(), twist_count, context.incumbents.weight(context.root, bond));
  }
  return couplings;
}

}  // namespace

CoverSearch::CoverSearch(SearchContext& context, model::Twist wanted)
    : context_(context),
      wanted_(wanted),
      cover_(cover_of(context.torus.graph)),
      relaxation_(cover_, lifted_couplings(context)),
      lifted_(cover_.bond_count()) {
  std::vector<LoopFinder::Toll> tolls(context.fixed.size());
  for (model::BondId copy = 0; copy < lifted_.size(); ++copy) {
    const model::BondId bond = copy / twist_count;
    lifted_[copy] = context.incumbents.weight(context.root, bond) < 0 ? 1 : 0;
    tolls[bond] = context.fixed[bond] ? 0 : 1;
    if (context.fixed[bond]) bar(copy);
  }
  tight_ = relaxation_.solve() && relaxation_.cost() == twist_count * context.root.cost;
  crossings_ = context.loops.find(0, across_walls(context.root.twist ^ wanted), tolls).bonds;
  std::erase_if(crossings_, [&](model::BondId bond) { return context.fixed[bond] != 0; });
}

void CoverSearch::advance() {
  Incumbents& incumbents = context_.incumbents;
  if (crossings_.empty()) {
    incumbents.raise_bound(wanted_, incumbents.cutoff(wanted_));
    return;
  }
  if (!crossing_open_) open_crossing();
  const Int128 path_cutoff =
      incumbents.cutoff(wanted_) - context_.root.cost - incumbents.weight(context_.root, crossings_.back());
  if (relaxation_.solve((twist_count * context_.root.cost) + path_cutoff)) {
    examine_path();
  } else {
    close_node();
  }
}

void CoverSearch::bar(model::BondId copy) {
  relaxation_.fix(copy, lifted_[copy] != 0);
}

/// The bond stays barred afterwards, since every wall through it will have been seen.
void CoverSearch::open_crossing() {
  const model::BondId id = crossings_.back();
  for (unsigned sheet = 0; sheet < twist_count; ++sheet) bar(lift(id, sheet));
  relaxation_.solve();
  relaxation_.checkpoint();
  const model::Bond bond = context_.torus.graph.bond(id);
  relaxation_.toggle_frustration(lift(bond.right, bond.cycles));
  relaxation_.toggle_frustration(lift(bond.left, context_.root.twist ^ wanted_));
  crossing_open_ = true;
}

void CoverSearch::examine_path() {
  std::vector<model::BondId> wall = {crossings_.back()};
  std::optional<std::pair<model::BondId, model::BondId>> gained_twice;
  model::BondId previous = 0;
  for (const model::BondId copy : difference(relaxation_.broken(), lifted_)) {
    const model::BondId bond = copy / twist_count;
    if (wall.empty() || wall.back() != bond) {
      wall.push_back(bond);
    } else {
      wall.pop_back();
      if (lifted_[copy]) gained_twice = {previous, copy};
    }
    previous = copy;
  }
  context_.incumbents.offer(context_.root, wall);
  if (!gained_twice) {
    close_node();
    return;
  }
  branches_.emplace_back(gained_twice->second);
  relaxation_.checkpoint();
  bar(gained_twice->first);
}

void CoverSearch::close_node() {
  for (; !branches_.empty(); branches_.pop_back()) {
    relaxation_.undo();
    if (const Alternative other = std::exchange(branches_.back(), std::nullopt)) {
      relaxation_.checkpoint();
      bar(*other);
      return;
    }
  }
  relaxation_.undo();
  crossings_.pop_back();
  crossing_open_ = false;
}

}  // namespace kasteleyn::solving
