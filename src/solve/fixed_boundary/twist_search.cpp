#include "solve/fixed_boundary/twist_search.hpp"

#include <algorithm>
#include <memory>
#include <optional>

#include "base/memory.hpp"
#include "solve/fixed_boundary/cover_search.hpp"
#include "solve/fixed_boundary/cylinder_search.hpp"
#include "solve/fixed_boundary/packing.hpp"
#include "solve/fixed_boundary/rigidity_search.hpp"
#include "solve/fixed_boundary/windowing.hpp"
#include "tjoin/driver/incremental.hpp"

namespace kasteleyn::solving {
namespace {

/// A sample is stiff if its best wall costs as much as this many average bonds.
constexpr int stiff_gap = 4;
constexpr std::uint64_t steps_before_cover = 2048;
/// Most steps by rigidity are local, so this many take about as long as one on the cover.
constexpr std::uint64_t steps_per_turn = 16;
constexpr std::uint64_t steps_before_cylinder = 256;  ///< A strip takes that turn at once.
/// For each step of the others so far, a turn on the cylinder may visit all sites this many times.
constexpr std::uint64_t cylinder_sweeps_per_step = 16;

/// In the engine's integers, and in memory.
bool cover_fits(const SearchContext& context) {
  if (twist_count * context.incumbents.total_strength() >= tjoin::Incremental::wide_capacity) return false;
  constexpr std::uint64_t always = 1U << 18;
  constexpr std::uint64_t never = 1U << 29;
  const std::uint64_t bonds = std::uint64_t{twist_count} * context.torus.graph.bond_count();
  return bonds < always || (bonds < never && bonds * search_bytes_per_bond < base::available_memory());
}

/// The single spins that flip for less than the gap.
std::vector<Cycle> loose_spins(const SearchContext& context, Int128 gap) {
  std::vector<Cycle> cycles;
  std::vector<model::BondId> bonds;
  for (model::SiteId site = 0; site < context.torus.graph.site_count(); ++site) {
    bonds.clear();
    for (const model::Incidence::Step step : context.torus.sites.at(site)) {
      if (step.next != site) bonds.push_back(step.bond);
    }
    if (context.incumbents.weight(context.root, bonds) < gap) cycles.push_back({bonds});
  }
  return cycles;
}

/// Schedules the heuristic and the three proofs for one twist.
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
  /// raises the bound a little, and may find a better state before a needlessly wide gap is searched. A stiff
  /// sample goes to the cover first. Whichever search drags on has to take turns with the others.
  void prove(std::vector<Cycle>& known) {
    if (strategy_.proof == Strategy::Proof::cylinder || (goes_on() && is_strip())) turn_to_cylinder();
    const bool stiff = goes_on() && is_stiff();
    if (stiff) pack_loops(context_, twist_);
    std::unique_ptr<CoverSearch> cover = stiff ? start_cover() : nullptr;
    while (cover && (strategy_.proof == Strategy::Proof::cover || !cover->drags_on()) && goes_on()) {
      cover->advance();
    }
    std::uint64_t steps = 0;
    for (Int128 stage = 0; goes_on();) {
      for (int k = stage > 0 ? descents_worth_trying() : 0; k > 0; --k) descend();
      stage = stage_after(stage);
      RigiditySearch rigidity(context_, twist_, context_.root.cost + stage, known);
      while (goes_on() && rigidity.advance()) {
        if (++steps == steps_before_cover && !stiff && strategy_.proof == Strategy::Proof::automatic) {
          cover = start_cover();
        }
        if (cover && steps % steps_per_turn == 0) cover->advance();
        if (steps == next_cylinder_turn_ && strategy_.proof == Strategy::Proof::automatic) turn_to_cylinder();
      }
    }
  }

 private:
  [[nodiscard]] bool is_stiff() const {
    if (strategy_.proof != Strategy::Proof::automatic) return strategy_.proof == Strategy::Proof::cover;
    return gap() / stiff_gap > context_.incumbents.mean_strength();
  }

  /// Whether the wall is several times longer than a loop across it.
  [[nodiscard]] bool is_strip() const {
    constexpr std::size_t least_aspect_ratio = 4;
    if (strategy_.proof != Strategy::Proof::automatic || gap() <= context_.incumbents.mean_strength())
      return false;
    const std::vector<LoopFinder::Penalty> penalties(context_.fixed.size(), 1);
    const std::size_t length =
        context_.loops.find(0, across_walls(context_.root.twist ^ twist_), penalties).bonds.size();
    return least_aspect_ratio * length * length <= context_.torus.graph.site_count();
  }

  /// Each turn starts afresh, with four times the effort of the last.
  void turn_to_cylinder() {
    if (!goes_on()) return;
    const std::function<bool()> may_go_on = [this] { return goes_on(); };
    if (!std::exchange(has_tried_cylinder_, true))
      cylinder_ =
          CylinderSearch::start(context_, twist_, strategy_.proof == Strategy::Proof::cylinder, may_go_on);
    if (!cylinder_ || !goes_on()) return;
    cylinder_->run(cylinder_sweeps_per_step * next_cylinder_turn_ * context_.torus.graph.site_count(),
                   may_go_on);
    next_cylinder_turn_ *= 4;
  }

  /// The wider the gap, the more a better state would save.
  [[nodiscard]] int descents_worth_trying() const {
    const double width =
        static_cast<double>(gap()) / static_cast<double>(context_.incumbents.mean_strength());
    return static_cast<int>(std::clamp(2 * width * width, 1.0, 16.0));
  }

  /// Null if the cover would be of no use.
  std::unique_ptr<CoverSearch> start_cover() {
    if (!goes_on() || !cover_fits(context_)) return nullptr;
    auto cover = std::make_unique<CoverSearch>(context_, twist_);
    return cover->is_tight() || strategy_.proof == Strategy::Proof::cover ? std::move(cover) : nullptr;
  }

  /// Most walls of a spin glass cost less than the first stage's gap. A stage that would come close to the
  /// best cost goes all the way. A far higher bound from elsewhere is no reason to leap: the search would
  /// dive deep, and take memory for every level.
  [[nodiscard]] Int128 stage_after(Int128 stage) const {
    const Int128 reached = std::min(context_.incumbents.lower_bound(twist_) - context_.root.cost, 2 * stage);
    const Int128 next = 1 + std::max(reached + (reached / 3), context_.incumbents.mean_strength() * 3 / 5);
    return next + (next / 8) < gap() ? next : gap();
  }

  SearchContext& context_;
  model::Twist twist_;
  const StopCheck& should_stop_;
  Strategy strategy_;
  bool stopped_ = false;
  std::optional<CylinderSearch> cylinder_;
  bool has_tried_cylinder_ = false;
  std::uint64_t next_cylinder_turn_ = steps_before_cylinder;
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
