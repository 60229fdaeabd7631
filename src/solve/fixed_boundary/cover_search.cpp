#include "solve/fixed_boundary/cover_search.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "solve/loops/difference.hpp"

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
  return {1, graph.face_count() * twist_count, std::move(bonds), {}, true};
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

/// Of copies of bonds that form a path and closed lines, those of a path with the same ends, in ascending
/// order.
std::vector<model::BondId> path_among(const Torus& torus, const std::vector<model::BondId>& copies) {
  using Step = model::Incidence::Step;
  std::map<model::FaceId, std::vector<Step>> steps;
  for (const model::BondId copy : copies) {
    const model::Bond bond = torus.graph.bond(copy / twist_count);
    const model::FaceId left = lift(bond.left, copy % twist_count);
    const model::FaceId right = lift(bond.right, (copy % twist_count) ^ bond.cycles);
    steps[left].push_back({copy, right});
    steps[right].push_back({copy, left});
  }
  std::vector<model::FaceId> ends;
  for (const auto& [face, ways] : steps) {
    if (ways.size() % 2 != 0) ends.push_back(face);
  }
  if (ends.empty()) return {};

  std::map<model::FaceId, Step> way_back = {{ends.front(), {}}};
  std::vector<model::FaceId> reached = {ends.front()};
  for (std::size_t next = 0; next < reached.size(); ++next) {
    for (const Step step : steps[reached[next]]) {
      if (way_back.emplace(step.next, Step{step.bond, reached[next]}).second) reached.push_back(step.next);
    }
  }
  std::vector<model::BondId> path;
  for (model::FaceId face = ends.back(); face != ends.front(); face = way_back.at(face).next)
    path.push_back(way_back.at(face).bond);
  std::ranges::sort(path);
  return path;
}

}  // namespace

CoverSearch::CoverSearch(SearchContext& context, model::Twist wanted)
    : context_(context),
      incumbents_(context.incumbents),
      wanted_(wanted),
      change_(context.root.twist ^ wanted),
      relaxation_(cover_of(context.torus.graph), lifted_couplings(context)),
      lifted_(context.fixed.size() * twist_count),
      crossings_(context, change_) {
  for (model::BondId copy = 0; copy < lifted_.size(); ++copy) {
    lifted_[copy] = relaxation_.coupling(copy) < 0 ? 1 : 0;
    if (context.fixed[copy / twist_count]) bar(copy);
  }
  tight_ = relaxation_.solve() && relaxation_.cost() == twist_count * context.root.cost;
}

void CoverSearch::advance() {
  // Measuring comes first, because it relies on free bonds that opening a crossing bars.
  // With a narrow gap it would rule out no neighbours, and cost as much as opening. Gaps never widen.
  const auto unmeasured = incumbents_.is_stiff(gap()) ? crossings_.lowest(gap(), true) : std::nullopt;
  if (unmeasured) {
    measure(*unmeasured);
  } else if (open_) {
    search_open_crossing();
  } else if (const auto crossing = crossings_.lowest(gap())) {
    open(*crossing);
  }
  const auto lowest = crossings_.lowest(gap());
  incumbents_.raise_bound(wanted_, context_.root.cost + (lowest ? crossings_[*lowest].bound : gap()));
}

void CoverSearch::share_results() {
  context_.incumbents.learn_from(incumbents_);
  incumbents_.learn_from(context_.incumbents);
}

/// Its weight, if that is below the cutoff.
std::optional<Int128> CoverSearch::lightest_path(Int128 cutoff) {
  ++solves_;
  const Int128 lifted_cost = twist_count * context_.root.cost;
  if (!relaxation_.solve(lifted_cost + cutoff)) return std::nullopt;
  return relaxation_.cost() - lifted_cost;
}

/// Offers the state that the last path gives, together with the bonds already in `wall`. Without a double
/// gain, that wall weighs no more than the path and those bonds.
std::optional<CoverSearch::DoubleGain> CoverSearch::offer_projection(std::vector<model::BondId> wall) {
  std::vector<model::BondId> path = difference(relaxation_.broken(), lifted_);
  // The closed lines weigh nothing then. With +-J they hold most double gains, and barring those gains
  // nothing.
  if (tight_) path = path_among(context_.torus, path);
  std::optional<DoubleGain> double_gain;
  model::BondId previous = 0;
  for (const model::BondId copy : path) {
    if (wall.empty() || wall.back() != copy / twist_count) {
      wall.push_back(copy / twist_count);
    } else {
      wall.pop_back();
      if (lifted_[copy]) double_gain = {previous, copy};
    }
    previous = copy;
  }
  incumbents_.offer(context_.root, wall);
  return double_gain;
}

void CoverSearch::measure(std::size_t crossing) {
  const Trial trial(relaxation_);
  relaxation_.toggle_frustration(lift(crossings_[crossing].face, 0));
  relaxation_.toggle_frustration(lift(crossings_[crossing].face, change_));
  // The further beyond the gap, the more neighbours a measurement rules out.
  const Int128 cutoff = gap() + (crossings_.would_spread(crossing, gap() / 2) ? gap() / 2 : 0);
  const std::optional<Int128> weight = lightest_path(cutoff);
  if (weight) offer_projection({});
  crossings_.measure(crossing, weight.value_or(cutoff));
}

/// The bond stays barred afterwards, since every wall through it will have been seen. So do those that are
/// ruled out already.
void CoverSearch::open(std::size_t crossing) {
  for (std::size_t other = 0; other < crossings_.size(); ++other) {
    if (other != crossing && crossings_[other].bound < gap()) continue;
    for (unsigned sheet = 0; sheet < twist_count; ++sheet) bar(lift(crossings_[other].bond, sheet));
  }
  relaxation_.checkpoint();
  const model::Bond bond = context_.torus.graph.bond(crossings_[crossing].bond);
  relaxation_.toggle_frustration(lift(bond.right, bond.cycles));
  relaxation_.toggle_frustration(lift(bond.left, change_));
  open_ = crossing;
}

void CoverSearch::search_open_crossing() {
  const model::BondId bond = crossings_[*open_].bond;
  std::optional<DoubleGain> double_gain;
  if (lightest_path(gap() - incumbents_.weight(context_.root, bond))) {
    double_gain = offer_projection({bond});
  }
  if (!double_gain) {
    close_node();
    return;
  }
  branches_.emplace_back(double_gain->back());
  relaxation_.checkpoint();
  bar(double_gain->front());
}

void CoverSearch::close_node() {
  for (; !branches_.empty(); branches_.pop_back()) {
    relaxation_.undo();
    if (const auto other = std::exchange(branches_.back(), std::nullopt)) {
      relaxation_.checkpoint();
      bar(*other);
      return;
    }
  }
  relaxation_.undo();
  crossings_.raise(*open_, gap());
  open_.reset();
}

void CoverSearch::bar(model::BondId copy) {
  if (!relaxation_.is_fixed(copy)) relaxation_.fix(copy, lifted_[copy] != 0);
}

}  // namespace kasteleyn::solving
