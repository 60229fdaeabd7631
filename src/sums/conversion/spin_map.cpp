#include "sums/conversion/spin_map.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "base/memory.hpp"
#include "kasteleyn/error.hpp"
#include "model/embedding/adjacency.hpp"
#include "model/source.hpp"
#include "solve/conversion/results.hpp"
#include "sums/exact_solves.hpp"

namespace kasteleyn::sums {
namespace {

std::vector<std::int8_t> pin_values(const model::Instance& instance) {
  if (!instance.source || instance.source->given.pins.empty()) return {};
  std::vector<std::int8_t> values(instance.spin_count());
  for (const auto& [spin, value] : instance.source->given.pins) values[spin] = value;
  return values;
}

SitePair in_order(std::uint32_t a, std::uint32_t b) {
  return {std::min(a, b), std::max(a, b)};
}

}  // namespace

std::uint32_t surplus_sites(const model::Instance& instance) {
  const std::vector<std::int8_t> pins = pin_values(instance);
  const std::size_t free_spins = pins.empty() ? instance.spin_count() : std::ranges::count(pins, 0);
  return instance.graph->site_count() - static_cast<std::uint32_t>(free_spins);
}

SpinMap::SpinMap(const model::Instance& instance, const SumOptions& options)
    : instance_(instance), options_(options), pins_(pin_values(instance)) {
  for (const SpinPair& pair : options.pairs) {
    if (const std::uint32_t spin = std::max(pair[0], pair[1]); spin >= instance.spin_count()) {
      throw InputError(
          fmt::format("a pair names spin {}, but the spins are 0 to {}", spin, instance.spin_count() - 1));
    }
    of_pairs_.push_back(add_pair(sites_of(pair)));
  }
  const double bytes = static_cast<double>(options.draws) * (instance.graph->site_count() + 200.0);
  base::require_memory(static_cast<std::uint64_t>(std::min(bytes, 0x1p62)),
                       fmt::format("keeping {} draws", options.draws));
  if (options.correlations) pins_.empty() ? list_graph_bonds() : list_given_bonds();
}

Question SpinMap::question(std::uint32_t draw_stream) const {
  return {.bond_correlations = options_.correlations,
          .pairs = pairs_,
          .draws = options_.draws,
          .draw_seed = options_.draw_seed,
          .draw_stream = draw_stream};
}

// A pinned spin is the anchor, or its reverse.
SpinMap::SignedPair SpinMap::sites_of(const SpinPair& spins) const {
  SignedPair pair = {spins, 1};
  if (!instance_.source) return pair;
  for (model::SiteId& site : pair.sites) {
    const bool is_pinned = !pins_.empty() && pins_[site] != 0;
    if (is_pinned && pins_[site] != instance_.source->anchor->value)
      pair.sign = static_cast<std::int8_t>(-pair.sign);
    site = is_pinned ? instance_.source->anchor->site : instance_.source->site_of(site);
  }
  return pair;
}

SpinMap::Source SpinMap::add_pair(const SignedPair& pair) {
  pairs_.push_back(pair.sites);
  return {static_cast<std::uint32_t>(pairs_.size() - 1), true, pair.sign};
}

// Where the graph has bonds that the user did not give, they have coupling 0.
void SpinMap::list_graph_bonds() {
  const model::Graph& graph = *instance_.graph;
  for (const bool with_zeros : {true, false}) {
    bonds_.clear();
    of_bonds_.clear();
    for (model::BondId id = 0; id < graph.bond_count(); ++id) {
      const model::Bond bond = graph.bond(id);
      const auto from = instance_.spin_at(bond.from);
      const auto to = instance_.spin_at(bond.to);
      if (!from || !to || (!with_zeros && model::coupling_at(instance_.couplings, id) == 0)) continue;
      bonds_.push_back({*from, *to});
      of_bonds_.push_back({id});
    }
    if (!instance_.source || bonds_.size() == instance_.source->bond_count) return;
  }
}

// The graph has merged the pinned spins, and added up their bonds.
void SpinMap::list_given_bonds() {
  const model::Graph& graph = *instance_.graph;
  std::map<SitePair, model::BondId> bond_between;
  for (model::BondId id = 0; id < graph.bond_count(); ++id)
    bond_between[in_order(graph.bond(id).from, graph.bond(id).to)] = id;
  std::set<SpinPair> listed;
  for (const Terms::Term& term : instance_.source->given.terms) {
    if (term.i == term.j || !listed.insert(in_order(term.i, term.j)).second) continue;
    bonds_.push_back({term.i, term.j});
    const SignedPair pair = sites_of(bonds_.back());
    const auto found = bond_between.find(in_order(pair.sites[0], pair.sites[1]));
    of_bonds_.push_back(found == bond_between.end() ? add_pair(pair)
                                                    : Source{found->second, false, pair.sign});
  }
}

std::vector<double> SpinMap::read(std::span<const Source> sources, const Answer& answer) {
  std::vector<double> values;
  values.reserve(sources.size());
  for (const auto& [index, is_pair, sign] : sources) {
    values.push_back(sign * (is_pair ? answer.pair_correlations : answer.bond_correlations)[index]);
  }
  return values;
}

// A bond to a pinned spin is missing from the graph if other pins cancel it. Rigid bonds or the
// correlation nearly always decide it.
std::vector<bool> SpinMap::rigid_bonds(const model::BondSet& rigid, const Answer& answer,
                                       const Ensemble& ensemble, const base::Control& control) const {
  const model::Graph& graph = *instance_.graph;
  model::Pieces clusters(graph.site_count());
  for (model::BondId id = 0; id < rigid.size() && !pins_.empty(); ++id) {
    if (rigid[id] != 0) clusters.join(graph.bond(id).from, graph.bond(id).to);
  }
  const auto is_rigid = [&](SitePair pair, double correlation) {
    if (clusters.find(pair[0]) == clusters.find(pair[1])) return true;
    return may_be_rigid(correlation) &&
           is_rigid_pair(instance_, ensemble, {pair, correlation > 0 ? 1 : -1}, control);
  };
  std::vector<bool> flags;
  flags.reserve(of_bonds_.size());
  for (const auto& [index, is_pair, sign] : of_bonds_)
    flags.push_back(is_pair ? is_rigid(pairs_[index], answer.pair_correlations[index]) : rigid[index] != 0);
  return flags;
}

std::vector<Draw> SpinMap::draws(Answer& answer) const {
  std::vector<Draw> all;
  all.reserve(answer.draws.size());
  for (solving::State& state : answer.draws) {
    state.lower_bound = state.energy;
    Result result = solving::to_result(instance_, std::move(state));
    all.push_back({std::move(result.spins), result.energy, result.boundary});
  }
  return all;
}

}  // namespace kasteleyn::sums
