#include "solve/fixed_boundary/rigidity_search.hpp"

#include <algorithm>
#include <utility>

#include "solve/loops/difference.hpp"

namespace kasteleyn::solving {
namespace {

using Penalty = LoopFinder::Penalty;

// An untested bond is the likelier to be rigid, the more slack it has: its penalty halves with each quarter
// of the gap. A flexible one is the worse to branch on, the more of the gap its cycle leaves.
constexpr Penalty tight_penalty = 8;
constexpr Penalty flexible_penalty = 16;
constexpr Penalty free_cycle_penalty = 40;

/// A new loop takes a pass over the graph, and mostly keeps the bonds of the last. So it waits until this
/// many probes have found a bond to be flexible.
constexpr unsigned setbacks_per_loop = 6;

}  // namespace

RigiditySearch::RigiditySearch(SearchContext& context, model::Twist wanted, Int128 ceiling,
                               std::vector<Cycle>& known)
    : context_(context),
      relaxation_(context.relaxation),
      wanted_(wanted),
      ceiling_(ceiling),
      known_(known),
      known_limit_(known.size() + (context.fixed.size() / 8)),
      rigid_(context.fixed),
      penalties_(context.fixed.size()) {
  relaxation_.checkpoint();
}

RigiditySearch::~RigiditySearch() {
  for (std::size_t depth = 0; depth <= branches_.size(); ++depth) relaxation_.undo();
}

bool RigiditySearch::advance() {
  if (!survey() || (untested_.empty() && !follow_loop())) return close_node();
  if (!untested_.empty()) {
    const model::BondId bond = untested_.back();
    untested_.pop_back();
    probe(bond);
  }
  return true;
}

Int128 RigiditySearch::cutoff() const {
  return std::min(ceiling_, context_.incumbents.cutoff(wanted_));
}

/// Solves the node and brings the penalties up to date. False if the node holds no state below the cutoff.
bool RigiditySearch::survey() {
  if (surveyed_ && gap_ == cutoff() - optimum_.cost) return true;
  untested_.clear();
  if (!relaxation_.solve(cutoff())) return false;
  optimum_ = relaxation_.solution();
  context_.incumbents.offer(optimum_);
  do {
    gap_ = cutoff() - optimum_.cost;
    if (gap_ <= 0) return false;
    assess_slack();
    assess_known_cycles();
  } while (gap_ != cutoff() - optimum_.cost);
  surveyed_ = true;
  return true;
}

void RigiditySearch::assess_slack() {
  passes_ += 2;
  const auto doubled_slacks = relaxation_.doubled_slacks();
  for (model::BondId bond = 0; bond < penalties_.size(); ++bond) {
    if (rigid_[bond]) {
      penalties_[bond] = 0;
    } else if (doubled_slacks[bond] > 2 * (gap_ - 1)) {
      mark_rigid(bond);
    } else {
      const auto reaches = [&](int quarters) { return int{2 * doubled_slacks[bond] >= quarters * gap_}; };
      penalties_[bond] = tight_penalty >> (reaches(1) + reaches(2) + reaches(3));
    }
  }
}

void RigiditySearch::assess_known_cycles() {
  const bool too_many = known_.size() > known_limit_;
  const auto is_rigid = [&](model::BondId bond) { return rigid_[bond] != 0; };
  std::erase_if(known_, [&](const Cycle& cycle) {
    const bool applies = std::ranges::none_of(cycle.bonds, is_rigid) && assess(cycle);
    return too_many && !applies;
  });
  if (too_many) known_limit_ = std::max(known_limit_, 2 * known_.size());
}

/// Marks the bonds of a cheap cycle as flexible. True if that raised a penalty.
bool RigiditySearch::assess(const Cycle& cycle) {
  if (cycle.change != 0) context_.incumbents.offer(optimum_, cycle.bonds);
  const Int128 weight = context_.incumbents.weight(optimum_, cycle.bonds);
  if (weight >= gap_) return false;
  const double spent = static_cast<double>(weight) / static_cast<double>(gap_);
  const auto penalty =
      static_cast<Penalty>(free_cycle_penalty - (spent * (free_cycle_penalty - flexible_penalty)));
  bool raised = false;
  for (const model::BondId bond : cycle.bonds) {
    raised = raised || penalty > penalties_[bond];
    penalties_[bond] = std::max(penalties_[bond], penalty);
  }
  return raised;
}

void RigiditySearch::mark_rigid(model::BondId bond) {
  rigid_[bond] = 1;
  penalties_[bond] = 0;
  trail_.push_back(bond);
}

void RigiditySearch::fix_as_it_is(model::BondId bond) {
  if (!relaxation_.is_fixed(bond)) relaxation_.fix(bond, optimum_.broken[bond] != 0);
}

/// Lists the untested bonds of the cheapest loop, or else branches. False if the loop is rigid.
bool RigiditySearch::follow_loop() {
  const WindingLoop loop = context_.loops.find(anchor_, across_walls(optimum_.twist ^ wanted_), penalties_);
  ++passes_;
  anchor_ = loop.far_site;
  std::vector<model::BondId> flexible;
  for (const model::BondId bond : loop.bonds) {
    if (rigid_[bond]) {
      fix_as_it_is(bond);
    } else {
      (penalties_[bond] < flexible_penalty ? untested_ : flexible).push_back(bond);
    }
  }
  if (untested_.empty()) {
    if (flexible.empty()) return false;
    branch(std::ranges::min(flexible, {}, [&](model::BondId bond) { return penalties_[bond]; }));
  }
  // Those likeliest to turn the loop away are probed first.
  std::ranges::stable_sort(untested_, {}, [&](model::BondId bond) {
    return std::pair(penalties_[bond], -context_.incumbents.weight(optimum_, bond));
  });
  setbacks_ = 0;
  return true;
}

void RigiditySearch::probe(model::BondId bond) {
  std::vector<model::BondId> changed;
  {
    const Trial trial(relaxation_);
    relaxation_.fix(bond, optimum_.broken[bond] == 0);
    if (relaxation_.solve(cutoff())) changed = difference(relaxation_.broken(), optimum_.broken);
  }
  if (changed.empty()) {
    mark_rigid(bond);
    fix_as_it_is(bond);
    return;
  }
  // No cycle has a negative weight, so each of these weighs less than the gap.
  context_.incumbents.offer(optimum_, changed);
  for (Cycle& cycle : context_.splitter.split(changed)) {
    if (assess(cycle)) known_.push_back(std::move(cycle));
  }
  std::erase_if(untested_, [&](model::BondId other) { return penalties_[other] >= flexible_penalty; });
  if (++setbacks_ == setbacks_per_loop) untested_.clear();
}

void RigiditySearch::branch(model::BondId bond) {
  const bool broken = optimum_.broken[bond] != 0;
  branches_.push_back({bond, broken, trail_.size(), anchor_});
  relaxation_.checkpoint();
  relaxation_.fix(bond, !broken);
  mark_rigid(bond);
  surveyed_ = false;
}

/// Returns to the parent, where the bond of the branch is fixed from now on. False if there is no parent.
bool RigiditySearch::close_node() {
  if (branches_.empty()) {
    context_.incumbents.raise_bound(wanted_, cutoff());
    return false;
  }
  const Branch done = branches_.back();
  branches_.pop_back();
  relaxation_.undo();
  for (; trail_.size() > done.rigid_in_parent; trail_.pop_back()) rigid_[trail_.back()] = 0;
  relaxation_.fix(done.bond, done.broken_in_parent);
  mark_rigid(done.bond);
  anchor_ = done.anchor;
  surveyed_ = false;
  return true;
}

}  // namespace kasteleyn::solving
