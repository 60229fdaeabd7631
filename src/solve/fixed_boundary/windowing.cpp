#include "solve/fixed_boundary/windowing.hpp"

#include <algorithm>

#include "base/arithmetic.hpp"

namespace kasteleyn::solving {
namespace {

/// A descent ends after two steps in a row that stay put, or six that drift between states of equal cost.
constexpr int full_patience = 6;
constexpr int standstill_penalty = 3;
constexpr int drift_penalty = 1;

}  // namespace

/// Keeps the spins of the extended ground state, except where a fixed bond would change its state.
void offer_any_state(SearchContext& context, model::Twist twist) {
  const Torus& torus = context.torus;
  const model::Twist change = twist ^ context.root.twist;
  constexpr std::uint8_t undecided = 2;
  std::vector<std::uint8_t> flipped(torus.graph.site_count(), undecided);
  std::vector<model::BondId> changed;
  std::vector<model::SiteId> stack;
  for (model::SiteId seed = 0; seed < flipped.size(); ++seed) {
    if (flipped[seed] != undecided) continue;
    flipped[seed] = 0;
    for (stack.push_back(seed); !stack.empty();) {
      const model::SiteId site = stack.back();
      stack.pop_back();
      for (const model::Incidence::Step step : torus.sites.at(site)) {
        if (!context.fixed[step.bond] || flipped[step.next] != undecided) continue;
        flipped[step.next] = flipped[site] ^ (model::negates(change, torus.seams[step.bond]) ? 1 : 0);
        stack.push_back(step.next);
      }
    }
  }
  for (model::BondId id = 0; id < torus.graph.bond_count(); ++id) {
    const model::Bond bond = torus.graph.bond(id);
    if ((flipped[bond.from] != flipped[bond.to]) == model::negates(change, bond.seams)) continue;
    if (context.fixed[id]) return;
    changed.push_back(id);
  }
  context.incumbents.offer(context.root, changed);
}

bool Windowing::advance() {
  const Frame frame = context_.loops.frame_at(context_.random_site());
  if (!started_) start_on(frame);
  Relaxation& relaxation = context_.relaxation;
  const Trial trial(relaxation);
  for (const WindingLoop& side : frame) {
    for (const model::BondId bond : side.bonds) {
      if (!relaxation.is_fixed(bond)) relaxation.fix(bond, current_.broken[bond] != 0);
    }
  }
  if (!relaxation.solve()) return false;
  if (!started_ || relaxation.cost() < current_.cost) {
    patience_ = full_patience;
  } else {
    patience_ -= relaxation.broken() == current_.broken ? standstill_penalty : drift_penalty;
  }
  started_ = true;
  current_ = relaxation.solution();
  context_.incumbents.offer(current_);
  return patience_ > 0;
}

/// Changes the weakest bond of each side that the wall must cross. If fixed or shared bonds leave no choice,
/// the descent goes on from the best state instead.
void Windowing::start_on(const Frame& frame) {
  current_ = context_.root;
  for (std::size_t k = 0; k < frame.size(); ++k) {
    if (!model::negates(context_.root.twist ^ wanted_, frame[k].seams)) continue;
    std::vector<model::BondId> shared = frame[1 - k].bonds;
    std::ranges::sort(shared);
    std::vector<model::BondId> choices = frame[k].bonds;
    std::erase_if(choices, [&](model::BondId bond) {
      return context_.fixed[bond] != 0 || std::ranges::binary_search(shared, bond);
    });
    if (choices.empty()) {
      current_ = context_.incumbents.best(wanted_);
      return;
    }
    const auto strength = [&](model::BondId bond) {
      return base::magnitude(context_.relaxation.coupling(bond));
    };
    current_.broken[std::ranges::min(choices, {}, strength)] ^= 1U;
  }
}

}  // namespace kasteleyn::solving
