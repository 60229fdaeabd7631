#include "solve/fixed_boundary/incumbents.hpp"

#include <algorithm>
#include <utility>

#include "base/arithmetic.hpp"

namespace kasteleyn::solving {
namespace {

Int128 gcd(Int128 a, Int128 b) {
  while (b != 0) a = std::exchange(b, a % b);
  return a;
}

/// Flipping a spin changes the cost by a signed sum of the strengths at it: by their plain sum, less even
/// multiples of their common divisor.
Int128 cost_step(const Torus& torus, std::span<const Int128> strengths) {
  Int128 divisor = 0;
  for (const Int128 strength : strengths) {
    if (strength != divisor) divisor = gcd(strength, divisor);
    if (divisor == 1) break;
  }
  if (divisor == 0) return 1;
  for (model::SiteId site = 0; site < torus.graph.site_count(); ++site) {
    Int128 sum = 0;
    for (const model::Incidence::Step step : torus.sites.at(site)) sum += strengths[step.bond];
    if (sum % (2 * divisor) != 0) return divisor;
  }
  return 2 * divisor;
}

}  // namespace

Incumbents::Incumbents(const Torus& torus, const Relaxation& relaxation)
    : torus_(torus), strengths_(torus.graph.bond_count()) {
  std::size_t present = 0;
  for (model::BondId bond = 0; bond < strengths_.size(); ++bond) {
    strengths_[bond] = base::magnitude(relaxation.coupling(bond));
    total_strength_ += strengths_[bond];
    present += strengths_[bond] != 0 ? 1 : 0;
  }
  if (present > 0) mean_strength_ = total_strength_ / present;
  step_ = cost_step(torus, strengths_);
}

Int128 Incumbents::lower_bound(model::Twist twist) const {
  const Int128 gap = std::max<Int128>(best_[twist].cost - bounds_[twist], 0);
  return best_[twist].cost - (gap / step_ * step_);
}

Int128 Incumbents::weight(const Solution& state, std::span<const model::BondId> bonds) const {
  Int128 sum = 0;
  for (const model::BondId bond : bonds) sum += weight(state, bond);
  return sum;
}

bool Incumbents::offer(const Solution& state, std::span<const model::BondId> bonds) {
  model::Twist twist = state.twist;
  for (const model::BondId bond : bonds) twist ^= torus_.cycles[bond];
  const Int128 cost = state.cost + weight(state, bonds);
  Solution& best = best_[twist];
  if (has(twist) && cost >= best.cost) return false;
  best.broken = state.broken;
  for (const model::BondId bond : bonds) best.broken[bond] ^= 1U;
  best.cost = cost;
  best.twist = twist;
  return true;
}

void Incumbents::raise_bound(model::Twist twist, Int128 bound) {
  bounds_[twist] = std::max(bounds_[twist], bound);
}

void Incumbents::learn_from(const Incumbents& other) {
  for (model::Twist twist = 0; twist < twist_count; ++twist) {
    if (other.has(twist)) offer(other.best(twist));
    raise_bound(twist, other.bounds_[twist]);
  }
}

}  // namespace kasteleyn::solving
