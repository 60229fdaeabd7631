#include "sums/pfaffian/surrogate.hpp"

#include <cmath>
#include <utility>

#include "sums/coupling_units.hpp"

namespace kasteleyn::sums {

std::vector<Fixing> fixings_of(const model::Graph& graph, const solving::State& state,
                               const model::BondSet& bonds) {
  std::vector<Fixing> fixings;
  for (model::BondId id = 0; id < bonds.size(); ++id) {
    if (bonds[id] != 0)
      fixings.push_back({id, static_cast<std::int8_t>(solving::bond_alignment(graph.bond(id), state))});
  }
  return fixings;
}

std::optional<model::Instance> biased(const model::Instance& instance, std::span<const Bias> biases,
                                      Int128 scale) {
  double total = static_cast<double>(CouplingUnits(instance).total) * static_cast<double>(scale);
  for (const Bias& bias : biases)
    total += std::abs(static_cast<double>(bias.strength)) * static_cast<double>(bias.fixings.size());
  if (total >= static_cast<double>(model::max_total_coupling) / 2) return std::nullopt;
  model::CouplingSums sums(instance.graph->bond_count());
  for (model::BondId id = 0; id < instance.graph->bond_count(); ++id)
    sums.add(id, scale * model::coupling_at(instance.couplings, id));
  for (const Bias& bias : biases) {
    for (const Fixing& fixing : bias.fixings) sums.add(fixing.bond, fixing.alignment * bias.strength);
  }
  model::Instance changed = instance;
  changed.couplings = std::move(sums).release();
  return changed;
}

Int128 whole_steps(const model::Instance& instance, Int128 least) {
  const Int128 step = 2 * CouplingUnits(instance).unit;
  return (least + step - 1) / step * step;
}

}  // namespace kasteleyn::sums
