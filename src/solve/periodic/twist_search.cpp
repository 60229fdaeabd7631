#include "solve/periodic/twist_search.hpp"

#include <algorithm>
#include <memory>

#include "base/memory.hpp"
#include "solve/periodic/cover_search.hpp"
#include "solve/periodic/packing.hpp"
#include "solve/periodic/rigidity_search.hpp"
#include "solve/periodic/windowing.hpp"

namespace kasteleyn::solving {
namespace {

/// A sample is stiff if its best wall costs as much as this many average bonds.
constexpr int stiff_gap = 4;

constexpr std::uint64_t small_cover = 1 << 18;

bool fits_in_memory(std::uint64_t bonds) {
  return bonds < (1U << 30) && bonds * search_bytes_per_bond < base::available_memory();
}

/// The single spins that flip for less than the gap.
std::vector<Cycle> loose_spins(const SearchContext& context, Int128 gap) {
  std::vector<Cycle> cycles;
  std::vector<model::BondId> bonds;
  for (model::SiteId site = 0; site < context.torus.graph.site_count(); ++site) {
    bonds.clear();
    for (const Incidence::Step step : context.torus.sites.at(site)) {
      if (step.next != site) bonds.push_back(step.bond);
    }
    if (context.incumbents.weight(context.root, bonds) < gap) cycles.push_back({bonds});
  }
  return cycles;
}

/// Schedules the heuristic and the two proofs for one twist.
class Schedule {
 public:
  Schedule(SearchContext& context, model::Twist twist, const StopCheck& should_stop, const Strategy& strategy)
      : context_(context), twist_(twist), should_stop_(should_stop), strategy_(strategy) {}

  /// False once the twist is proven, has no state, or the search is to stop.
  [[nodiscard]] bool goes_on() {
    if (!context_.incumbents.has(twist_) || context_.incumbents.is_proven(twist_)) return false;
    stopped_ = stopped_ || should_stop_(twist_);
    return !stopped_;
  }
  [[nodiscard]] bool was_stopped() const { return stopped_; }
  [[nodiscard]] Int128 gap() const { return context_.incumbents.cutoff(twist_) - context_.root.cost; }

  void descend() {
    for (Windowing windowing(context_, twist_); strategy_.windowing && goes_on() && windowing.advance();) {
    }
  }

  /// The work of the search by rigidity rises steeply with the gap. So it goes in stages, each of which
  /// raises the bound a little, and may find a better state before a needlessly wide gap is searched. Neither
  /// search is quick on every sample, so on a stiff one they take turns.
  void prove(std::vector<Cycle>& known) {
    if (!goes_on()) return;
    prepare_for_stiffness();
    while (cover_ && strategy_.proof == Strategy::Proof::cover && goes_on()) cover_->advance();
    for (bool first = true; goes_on(); first = false) {
      if (!first && !cover_) descend();
      RigiditySearch rigidity(context_, twist_, next_ceiling(), known);
      while (goes_on() && rigidity.advance()) {
        if (cover_) cover_->advance();
      }
    }
    cover_.reset();
  }

 private:
  void prepare_for_stiffness() {
    const bool forced = strategy_.proof == Strategy::Proof::cover;
    const bool stiff = gap() / stiff_gap > context_.incumbents.mean_strength();
    if (!forced && (strategy_.proof == Strategy::Proof::rigidity || !stiff)) return;
    pack_loops(context_, twist_);
    const std::uint64_t bonds = std::uint64_t{twist_count} * context_.torus.graph.bond_count();
    if (!goes_on() || (bonds > small_cover && !fits_in_memory(bonds))) return;
    cover_ = std::make_unique<CoverSearch>(context_, twist_);
    if (!forced && !cover_->is_tight()) cover_.reset();
  }

  /// Most walls of a spin glass cost less than the first stage reaches. A stage that would come close to the
  /// best cost goes all the way.
  [[nodiscard]] Int128 next_ceiling() const {
    const Int128 reached = context_.incumbents.lower_bound(twist_) - context_.root.cost;
    const Int128 next = 1 + std::max(reached + (reached / 3), context_.incumbents.mean_strength() * 3 / 5);
    return context_.root.cost + (next + (next / 8) < gap() ? next : gap());
  }

  SearchContext& context_;
  model::Twist twist_;
  const StopCheck& should_stop_;
  Strategy strategy_;
  std::unique_ptr<CoverSearch> cover_;
  bool stopped_ = false;
};

}  // namespace

void search_twists(SearchContext& context, std::span<const model::Twist> wanted, const StopCheck& should_stop,
                   const Strategy& strategy) {
  for (const model::Twist twist : wanted) {
    context.incumbents.raise_bound(twist, context.root.cost);
    offer_any_state(context, twist);
  }
  Int128 widest_gap = 0;
  for (const model::Twist twist : wanted) {
    Schedule schedule(context, twist, should_stop, strategy);
    schedule.descend();
    if (schedule.goes_on()) widest_gap = std::max(widest_gap, schedule.gap());
    if (schedule.was_stopped()) return;
  }
  if (widest_gap == 0) return;
  std::vector<Cycle> known = loose_spins(context, widest_gap);
  for (const model::Twist twist : wanted) {
    Schedule schedule(context, twist, should_stop, strategy);
    schedule.prove(known);
    if (schedule.was_stopped()) return;
  }
}

}  // namespace kasteleyn::solving
