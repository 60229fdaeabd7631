#include "solve/fixed_boundary/twist_search.hpp"

#include <algorithm>
#include <cstdint>
#include <optional>
#include <utility>

#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "solve/fixed_boundary/cover_search.hpp"
#include "solve/fixed_boundary/cylinder_search.hpp"
#include "solve/fixed_boundary/packing.hpp"
#include "solve/fixed_boundary/rigidity_search.hpp"
#include "solve/fixed_boundary/windowing.hpp"
#include "solve/fixed_boundary/zero_energy_wall.hpp"
#include "tjoin/driver/incremental.hpp"

namespace kasteleyn::solving {
namespace {

/// These three are work for each face; an extended solve does about 3. A strip goes to the cylinder at once.
constexpr double work_before_cover = 100;
constexpr double work_per_turn = 32;
constexpr double work_before_cylinder = 400;
/// For each unit of the others' work, a turn on the cylinder may visit this many sites.
constexpr double cylinder_visits_per_work = 10;
/// Of the transfer matrix that looks for a wall of zero energy. That many take hundreds of extended solves.
constexpr double most_entries_per_face = 3e4;
/// Further descents get this share of the proofs' work. A wide gap takes long to prove and is often too wide,
/// so they get more in advance: this work for each face, times the square of the gap in average bonds.
constexpr double descent_share = 0.25;
constexpr double descent_advance = 20;

/// In the engine's integers, and in memory.
bool cover_fits(const SearchContext& context) {
  if (twist_count * context.incumbents.total_strength() >= tjoin::Incremental::wide_capacity) return false;
  constexpr std::uint64_t never = 1U << 29;
  const std::uint64_t bonds = std::uint64_t{twist_count} * context.torus.graph.bond_count();
  return bonds < never && has_room_for_search(bonds);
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

/// Schedules the heuristic and the proofs for one twist.
class Schedule {
 public:
  Schedule(SearchContext& context, model::Twist twist, const StopCheck& should_stop, const Strategy& strategy)
      : context_(context), twist_(twist), should_stop_(should_stop), strategy_(strategy) {}

  /// False once the twist is proven, has no state, or the search is to stop.
  [[nodiscard]] bool goes_on() {
    if (!context_.incumbents.has(twist_) || context_.incumbents.is_proven(twist_)) return false;
    stopped_ = stopped_ || should_stop_(twist_, std::exchange(uncounted_steps_, 0) + 1);
    return !stopped_;
  }
  [[nodiscard]] bool was_stopped() const { return stopped_; }
  [[nodiscard]] Int128 gap() const { return context_.incumbents.cutoff(twist_) - context_.root.cost; }

  void descend() {
    const std::uint64_t before = context_.relaxation.work();
    for (Windowing windowing(context_, twist_); strategy_.windowing && goes_on() && windowing.advance();)
      descent_work_ += faces();
    descent_work_ += faces() + static_cast<double>(context_.relaxation.work() - before);
  }

  /// The work of the search by rigidity rises steeply with the gap. So it goes in stages, each of which
  /// raises the bound a little, and may find a better state before a needlessly wide gap is searched. A stiff
  /// sample goes to the cover first. Whichever search drags on has to share the time with the others.
  void prove(std::vector<Cycle>& known) {
    if (strategy_.proof == Strategy::Proof::cylinder || (goes_on() && is_strip())) turn_to_cylinder();
    if (goes_on() && is_stiff()) {
      pack_loops(context_, twist_);
      start_cover();
    }
    while (cover_ && (strategy_.proof == Strategy::Proof::cover || !cover_->drags_on()) && goes_on()) {
      cover_->advance();
      cover_->share_results();
    }
    if (strategy_.proof == Strategy::Proof::rigidity_beside_cover) start_cover();
    while (goes_on()) {
      while (strategy_.windowing && stage_ > 0 && goes_on() && descent_work_ <= descent_budget()) descend();
      stage_ = next_stage();
      if (strategy_.zero_energy_wall && !is_stage_over() && is_stage_for_zero_energy()) {
        settle_zero_energy_wall(context_, twist_, most_entries_per_face * faces(),
                                [this] { return goes_on(); });
      }
      if (!is_stage_over()) search_stage(known);
    }
  }

 private:
  [[nodiscard]] double faces() const { return context_.torus.graph.face_count(); }

  [[nodiscard]] double proof_work() const {
    return rigidity_work_ + (cover_ ? static_cast<double>(cover_->work()) : 0);
  }

  [[nodiscard]] double in_average_bonds(Int128 cost) const {
    return static_cast<double>(cost) / static_cast<double>(context_.incumbents.mean_strength());
  }

  [[nodiscard]] double descent_budget() const {
    const double width = std::min<double>(in_average_bonds(gap()), Incumbents::stiff_gap);
    return (descent_share * proof_work()) + (descent_advance * width * width * faces());
  }

  /// The work that the cover gets for each unit of the search by rigidity. The wider the stage, the likelier
  /// it is to finish first; unless the whole gap, which it takes on, is wider still, or it has branched a
  /// lot.
  [[nodiscard]] double cover_share() const {
    constexpr double width_for_even_shares = 2.4;
    const double whole = in_average_bonds(std::max<Int128>(gap(), 1));
    const double stage = std::min(in_average_bonds(stage_), whole);
    const auto squared = [](double ratio) { return ratio * ratio; };
    const double share = squared(squared(stage / width_for_even_shares)) * squared(stage / whole);
    return std::clamp(share, 0.125, cover_ && cover_->drags_on() ? 0.25 : 4.0);
  }

  [[nodiscard]] bool is_stage_over() const {
    return stopped_ || context_.incumbents.is_proven(twist_) ||
           context_.incumbents.lower_bound(twist_) >= context_.root.cost + stage_;
  }

  /// Whether the stage can find a wall of zero energy, and no other.
  [[nodiscard]] bool is_stage_for_zero_energy() const {
    return context_.incumbents.lower_bound(twist_) == context_.root.cost &&
           stage_ <= context_.incumbents.step();
  }

  void search_stage(std::vector<Cycle>& known) {
    RigiditySearch rigidity(context_, twist_, context_.root.cost + stage_, known);
    while (goes_on() && !is_stage_over() && (cover_ ? advance_both(rigidity) : advance(rigidity))) {
      if (strategy_.proof != Strategy::Proof::automatic) continue;
      if (!has_tried_cover_ && rigidity_work_ * cover_share() >= work_before_cover * faces()) start_cover();
      if (proof_work() >= next_cylinder_turn_ * faces()) turn_to_cylinder();
    }
  }

  bool advance(RigiditySearch& rigidity) {
    const std::uint64_t before = rigidity.work();
    const bool is_unfinished = rigidity.advance();
    rigidity_work_ += static_cast<double>(rigidity.work() - before);
    return is_unfinished;
  }

  /// Gives the two searches a turn side by side. They hear from each other only between turns, and a turn is
  /// measured in work, so the number of threads changes nothing.
  bool advance_both(RigiditySearch& rigidity) {
    const double turn = work_per_turn * faces() / (1 + cover_share());
    const double rigidity_until = rigidity_work_ + turn;
    cover_credit_ += turn * cover_share();
    bool is_unfinished = true;
    cover_->share_results();
    base::parallel_for(2, context_.threads, [&](std::size_t search, unsigned /*worker*/) {
      if (search == 0) {
        for (; is_unfinished && rigidity_work_ < rigidity_until && !context_.incumbents.is_proven(twist_);
             ++uncounted_steps_)
          is_unfinished = advance(rigidity);
        return;
      }
      while (cover_credit_ > 0 && !cover_->is_over()) {
        const std::uint64_t before = cover_->work();
        cover_->advance();
        cover_credit_ -= faces() + static_cast<double>(cover_->work() - before);
      }
    });
    cover_->share_results();
    return is_unfinished;
  }

  [[nodiscard]] bool is_stiff() const {
    if (strategy_.proof != Strategy::Proof::automatic) return strategy_.proof == Strategy::Proof::cover;
    return context_.incumbents.is_stiff(gap());
  }

  /// Whether the wall is several times longer than a loop across it.
  [[nodiscard]] bool is_strip() const {
    constexpr std::size_t least_aspect_ratio = 4;
    if (strategy_.proof != Strategy::Proof::automatic || gap() <= context_.incumbents.mean_strength())
      return false;
    const Frame frame = context_.loops.frame_at(0);
    const std::size_t length =
        frame[model::negates(context_.root.twist ^ twist_, frame[0].seams) ? 0 : 1].bonds.size();
    return least_aspect_ratio * length * length <= context_.torus.graph.site_count();
  }

  /// Each turn starts afresh, with four times the effort of the last.
  void turn_to_cylinder() {
    if ((has_tried_cylinder_ && !cylinder_) || !goes_on()) return;
    const std::function<bool()> may_go_on = [this] { return goes_on(); };
    if (!std::exchange(has_tried_cylinder_, true))
      cylinder_ =
          CylinderSearch::start(context_, twist_, strategy_.proof == Strategy::Proof::cylinder, may_go_on);
    if (!cylinder_ || !goes_on()) return;
    cylinder_->run(static_cast<std::uint64_t>(cylinder_visits_per_work * next_cylinder_turn_ * faces()),
                   may_go_on);
    next_cylinder_turn_ *= 4;
  }

  /// Unless it would be of no use.
  void start_cover() {
    has_tried_cover_ = true;
    if (!goes_on() || !cover_fits(context_)) return;
    cover_.emplace(context_, twist_);
    if (!cover_->is_tight() && strategy_.proof == Strategy::Proof::automatic) cover_.reset();
  }

  /// Most walls of a spin glass cost less than the first stage's gap. A stage that would come close to the
  /// best cost goes all the way. A far higher bound from elsewhere is no reason to leap: the search would
  /// dive deep, and take memory for every level.
  [[nodiscard]] Int128 next_stage() const {
    const Int128 reached = std::min(context_.incumbents.lower_bound(twist_) - context_.root.cost, 2 * stage_);
    const Int128 next = 1 + std::max(reached + (reached / 2), context_.incumbents.mean_strength() * 3 / 5);
    return next + (next / 8) < gap() ? next : gap();
  }

  SearchContext& context_;
  model::Twist twist_;
  const StopCheck& should_stop_;
  Strategy strategy_;
  bool stopped_ = false;
  std::uint64_t uncounted_steps_ = 0;  ///< Taken beside the cover, since the last look for a stop.
  Int128 stage_ = 0;                   ///< The search by rigidity looks for walls that weigh less.
  double rigidity_work_ = 0;           ///< In all stages.
  std::optional<CoverSearch> cover_;
  bool has_tried_cover_ = false;
  double cover_credit_ = 0;  ///< The work that it may still do; below 0 after a long solve.
  std::optional<CylinderSearch> cylinder_;
  bool has_tried_cylinder_ = false;
  double next_cylinder_turn_ = work_before_cylinder;
  double descent_work_ = 0;
};

}  // namespace

bool has_room_for_search(std::uint64_t bonds) {
  constexpr std::uint64_t always = 1U << 18;
  return bonds < always || bonds * search_bytes_per_bond < base::available_memory();
}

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
