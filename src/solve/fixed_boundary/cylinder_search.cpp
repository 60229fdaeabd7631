#include "solve/fixed_boundary/cylinder_search.hpp"

#include <algorithm>
#include <utility>

#include "base/memory.hpp"
#include "solve/branching/crossing_search.hpp"
#include "solve/fixed_boundary/twist_search.hpp"

namespace kasteleyn::solving {
namespace {

/// Only the faces are joined up, since a T-join sees nothing else. The rims are the last two.
model::Graph cut_open(const model::Graph& torus, const WindingLoop& loop) {
  std::vector<model::Bond> bonds;
  bonds.reserve(torus.bond_count() + loop.bonds.size());
  for (model::BondId id = 0; id < torus.bond_count(); ++id)
    bonds.push_back({.left = torus.bond(id).left, .right = torus.bond(id).right});
  model::SiteId site = loop.first_site;
  for (const model::BondId id : loop.bonds) {
    model::Bond bond = torus.bond(id);
    if (bond.from != site) std::swap(bond.left, bond.right);
    site ^= bond.from ^ bond.to;
    bonds[id] = {.left = bond.left, .right = torus.face_count()};
    bonds.push_back({.left = torus.face_count() + 1, .right = bond.right});
  }
  return {1, torus.face_count() + 2, std::move(bonds), {}, false};
}

/// Of the two shortest loops, those that the wall crosses, unless one is far longer than the other.
std::vector<WindingLoop> loops_to_cut(SearchContext& context, model::Twist wanted) {
  constexpr std::size_t far_longer = 4;
  const Windings across = across_walls(context.root.twist ^ wanted);
  std::vector<WindingLoop> loops;
  for (WindingLoop& loop : context.loops.frame_at(0)) {
    if (across[loop.seams] && (loops.empty() || loop.bonds.size() < far_longer * loops[0].bonds.size()))
      loops.push_back(std::move(loop));
  }
  return loops;
}

}  // namespace

CylinderSearch::CylinderSearch(SearchContext& context, model::Twist wanted, const WindingLoop& loop,
                               Int128 scale)
    : context_(&context),
      wanted_(wanted),
      scale_(scale),
      loop_(loop.bonds),
      cylinder_(cut_open(context.torus.graph, loop)) {
  const model::Graph& torus = context.torus.graph;
  network_.site_count = torus.site_count();
  for (model::BondId id = 0; id < torus.bond_count(); ++id) {
    const model::Bond bond = torus.bond(id);
    network_.add(bond.from, bond.to,
                 (model::negates(wanted, bond.seams) ? -scale : scale) * context.relaxation.coupling(id));
  }
  for (const model::BondId id : loop_) {
    const auto [a, b] = network_.edges[id];
    network_.add(a, b, network_.couplings[id] /= 2);
  }
}

std::optional<CylinderSearch> CylinderSearch::start(SearchContext& context, model::Twist wanted,
                                                    bool in_any_case, const std::function<bool()>& goes_on) {
  constexpr Int128 scale = 64;
  constexpr std::uint64_t always_fits = 1U << 18;
  const Incumbents& incumbents = context.incumbents;
  // Sharing the couplings makes their magnitudes grow.
  if (incumbents.total_strength() >= model::max_total_coupling / (64 * scale) ||
      std::ranges::count(context.fixed, 1) > 0 ||
      (context.fixed.size() > always_fits &&
       2 * search_bytes_per_bond * context.fixed.size() > base::available_memory())) {
    return std::nullopt;
  }
  std::optional<CylinderSearch> best;
  const Int128 gap = incumbents.best(wanted).cost - context.root.cost;
  Int128 best_bound = in_any_case ? -incumbents.total_strength() - 1 : context.root.cost - (gap / 2);
  for (const WindingLoop& loop : loops_to_cut(context, wanted)) {
    if (!goes_on()) return std::nullopt;
    CylinderSearch search(context, wanted, loop, scale);
    Relaxation relaxation(search.cylinder_, embedded_couplings(search.cylinder_, search.network_));
    relaxation.solve();
    const Int128 bound = search.cost_above(search.bound_from(relaxation));
    if (bound <= best_bound) continue;
    best_bound = bound;
    best = std::move(search);
  }
  if (best) best->share_couplings(goes_on);
  return best;
}

/// The network's, from a cost on the torus.
Int128 CylinderSearch::energy_of(Int128 cost) const {
  return scale_ * ((2 * cost) - context_->incumbents.total_strength());
}

/// A bound on the costs on the torus, from one on the network's energy.
Int128 CylinderSearch::cost_above(Int128 energy) const {
  const Int128 doubled = energy - energy_of(0);
  return (doubled + (doubled > 0 ? (2 * scale_) - 1 : 0)) / (2 * scale_);
}

Int128 CylinderSearch::bound_from(const Relaxation& relaxation) const {
  return (2 * relaxation.cost()) - network_.strength();
}

/// Any shares give a bound. Where two copies disagree, each is moved towards the other's choice, by Polyak's
/// step of the subgradient method. The shares with the best bound stay.
void CylinderSearch::share_couplings(const std::function<bool()>& goes_on) {
  constexpr unsigned most_steps = 60;
  constexpr unsigned patience = 5;
  const Int128 target = energy_of(context_->incumbents.best(wanted_).cost);
  const Int128 most_strength = 8 * network_.strength();
  const model::BondId first_copy = context_->torus.graph.bond_count();
  Relaxation relaxation(cylinder_, embedded_couplings(cylinder_, network_));
  std::vector<Int128> best_couplings;
  Int128 best_bound = 0;
  for (unsigned step = 0, setbacks = 0; step < most_steps && network_.strength() <= most_strength; ++step) {
    relaxation.solve();
    const Int128 bound = bound_from(relaxation);
    if (step == 0 || bound > best_bound) {
      best_bound = bound;
      best_couplings = network_.couplings;
    } else {
      ++setbacks;
    }
    const auto alignment = [&](model::BondId id) {
      return (network_.couplings[id] < 0) != (relaxation.broken()[id] != 0) ? -1 : 1;
    };
    std::vector<std::pair<model::BondId, int>> wishes;
    for (model::BondId k = 0; k < loop_.size(); ++k) {
      if (alignment(loop_[k]) != alignment(first_copy + k)) wishes.emplace_back(k, alignment(first_copy + k));
    }
    const Int128 shift =
        wishes.empty() ? 0 : ((target - bound) / (2 * std::ssize(wishes))) >> (setbacks / patience);
    if (shift <= 0 || cost_above(bound) >= context_->incumbents.cutoff(wanted_) || !goes_on()) break;
    for (const auto& [k, wish] : wishes) {
      relaxation.set_coupling(loop_[k], network_.couplings[loop_[k]] += wish * shift);
      relaxation.set_coupling(first_copy + k, network_.couplings[first_copy + k] -= wish * shift);
    }
  }
  network_.couplings = std::move(best_couplings);
  context_->incumbents.raise_bound(wanted_, cost_above(best_bound));
}

void CylinderSearch::run(std::uint64_t effort, const std::function<bool()>& goes_on) {
  Incumbents& incumbents = context_->incumbents;
  const SearchWatcher watcher = [&](Int128 /*energy*/, Int128 /*bound*/, std::uint64_t visits) {
    effort -= std::min(effort, visits);
    return effort == 0 || !goes_on();
  };
  const Int128 ceiling = energy_of(incumbents.cutoff(wanted_) - 1) + 1;
  const Outcome outcome =
      search_crossings(cylinder_, network_, ceiling, watcher, 2 * scale_ * incumbents.step());
  offer(outcome.spins);
  incumbents.raise_bound(wanted_, cost_above(outcome.lower_bound));
}

void CylinderSearch::offer(std::span<const std::int8_t> spins) {
  const Solution& root = context_->root;
  std::vector<model::BondId> changed;
  for (model::BondId id = 0; id < root.broken.size(); ++id) {
    const auto [a, b] = network_.edges[id];
    const bool is_opposed = (spins[a] != spins[b]) != model::negates(wanted_, context_->torus.seams[id]);
    if ((is_opposed != (context_->relaxation.coupling(id) < 0)) != (root.broken[id] != 0))
      changed.push_back(id);
  }
  context_->incumbents.offer(root, changed);
}

}  // namespace kasteleyn::solving
