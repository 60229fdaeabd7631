#include "support/enumeration.hpp"

#include <algorithm>
#include <bit>
#include <optional>
#include <stdexcept>
#include <vector>

namespace kasteleyn::support {
namespace {

int sigma(const model::Bond& bond, model::Twist twist) {
  return std::popcount(static_cast<unsigned>(bond.seams & twist)) == 1 ? -1 : 1;
}

/// Visits the states in Gray-code order, with the last site held at +1.
Int128 least_energy(const model::Graph& graph, const model::Couplings& couplings, model::Twist twist) {
  if (graph.site_count() > 26) throw std::length_error("too many sites to enumerate");
  if (graph.site_count() == 0) return 0;
  struct Neighbour {
    model::SiteId site;
    Int128 coupling;
  };
  std::vector<std::vector<Neighbour>> neighbours(graph.site_count());
  for (model::BondId id = 0; id < graph.bond_count(); ++id) {
    const model::Bond bond = graph.bond(id);
    if (bond.from == bond.to) continue;
    const Int128 coupling = model::coupling_at(couplings, id) * sigma(bond, twist);
    neighbours[bond.from].push_back({bond.to, coupling});
    neighbours[bond.to].push_back({bond.from, coupling});
  }
  std::vector<std::int8_t> sites(graph.site_count(), 1);
  Int128 energy = state_energy(graph, couplings, sites, twist);
  Int128 least = energy;
  for (std::uint32_t step = 1; step < 1U << (graph.site_count() - 1); ++step) {
    const int site = std::countr_zero(step);
    Int128 field = 0;
    for (const Neighbour& neighbour : neighbours[site]) field += neighbour.coupling * sites[neighbour.site];
    energy += 2 * field * sites[site];
    sites[site] = static_cast<std::int8_t>(-sites[site]);
    least = std::min(least, energy);
  }
  return least;
}

/// Terms as integer multiples of one unit.
class ScaledTerms {
 public:
  explicit ScaledTerms(const Terms& terms) : terms_(terms) {
    refine_unit(terms.offset);
    for (const Terms::Term& term : terms.terms) refine_unit(term.value);
    offset_ = in_units(terms.offset);
    const int sign = terms.convention == Convention::ising ? -1 : 1;
    for (const Terms::Term& term : terms.terms) values_.push_back(sign * in_units(term.value));
  }

  [[nodiscard]] Int128 energy(std::span<const std::int8_t> spins) const {
    const auto variable = [&](std::uint32_t i) { return terms_.binary ? (spins[i] + 1) / 2 : spins[i]; };
    Int128 sum = offset_;
    for (std::size_t k = 0; k < values_.size(); ++k) {
      const Terms::Term& term = terms_.terms[k];
      sum += values_[k] * variable(term.i) * (term.i == term.j ? 1 : variable(term.j));
    }
    return sum;
  }

  [[nodiscard]] Number to_number(Int128 units) const { return {units, twos_, fives_}; }

 private:
  void refine_unit(const Number& value) {
    if (value.mantissa == 0) return;
    twos_ = std::min(twos_, value.twos);
    fives_ = std::min(fives_, value.fives);
  }

  [[nodiscard]] Int128 in_units(const Number& value) const {
    Int128 units = value.mantissa;
    const auto multiply = [&units](int factor, int times) {
      for (int k = 0; k < times; ++k) {
        if (__builtin_mul_overflow(units, factor, &units)) throw std::overflow_error("terms are too wide");
      }
    };
    multiply(2, value.twos - twos_);
    multiply(5, value.fives - fives_);
    return units;
  }

  const Terms& terms_;
  std::int32_t twos_ = 0;
  std::int32_t fives_ = 0;
  Int128 offset_ = 0;
  std::vector<Int128> values_;
};

}  // namespace

Int128 state_energy(const model::Graph& graph, const model::Couplings& couplings,
                    std::span<const std::int8_t> sites, model::Twist twist) {
  if (sites.size() != graph.site_count()) throw std::length_error("a state has one value per site");
  Int128 energy = 0;
  for (model::BondId id = 0; id < graph.bond_count(); ++id) {
    const model::Bond bond = graph.bond(id);
    energy -= model::coupling_at(couplings, id) * sites[bond.from] * sites[bond.to] * sigma(bond, twist);
  }
  return energy;
}

std::array<Int128, 4> enumerate_twists(const model::Graph& graph, const model::Couplings& couplings) {
  std::array<Int128, 4> least{};
  for (model::Twist twist = 0; twist < 4; ++twist) least[twist] = least_energy(graph, couplings, twist);
  return least;
}

Int128 enumerate_extended(const model::Graph& graph, const model::Couplings& couplings) {
  return graph.is_torus() ? std::ranges::min(enumerate_twists(graph, couplings))
                          : least_energy(graph, couplings, 0);
}

Number terms_energy(const Terms& terms, std::span<const std::int8_t> spins) {
  if (spins.size() != terms.spin_count) throw std::length_error("a state has one value per spin");
  const ScaledTerms scaled(terms);
  return scaled.to_number(scaled.energy(spins));
}

Number enumerate_terms(const Terms& terms) {
  if (terms.spin_count > 20) throw std::length_error("too many spins to enumerate");
  const ScaledTerms scaled(terms);
  std::vector<std::int8_t> spins(terms.spin_count);
  const auto holds = [&spins](const Terms::Pin& pin) { return spins[pin.spin] == pin.value; };
  std::optional<Int128> least;
  for (std::uint32_t bits = 0; bits < 1U << terms.spin_count; ++bits) {
    for (std::uint32_t i = 0; i < terms.spin_count; ++i) spins[i] = (bits >> i & 1) ? 1 : -1;
    if (!std::ranges::all_of(terms.pins, holds)) continue;
    const Int128 energy = scaled.energy(spins);
    if (!least || energy < *least) least = energy;
  }
  return scaled.to_number(least.value());
}

}  // namespace kasteleyn::support
