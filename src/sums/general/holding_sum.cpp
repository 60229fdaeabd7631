#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <utility>

#include "solve/branching/crossing_search.hpp"
#include "sums/arithmetic/arithmetic.hpp"
#include "sums/exact_solves.hpp"
#include "sums/general/network_sum.hpp"
#include "sums/general/tied_draws.hpp"
#include "sums/pfaffian/pfaffian_summation.hpp"

namespace kasteleyn::sums {
namespace {

/// Each case holds the held spins one way, and has each crossing bond either satisfied or broken. All that is
/// left out of the embedding is then a tie.
class HoldingSum final : public NetworkSum {
 public:
  HoldingSum(transfer::Network network, transfer::NearEmbedding embedding, Workspace& workspace)
      : network_(std::move(network)),
        embedding_(std::move(embedding)),
        embedded_count_(embedding_.graph->bond_count()),
        surplus_sites_(embedding_.graph->site_count() + embedding_.held.size() - embedding_.tie_count -
                       network_.site_count),
        workspace_(workspace) {
    for (std::uint32_t opposed = 0; opposed < 1U << crossing_count(); ++opposed) list_ties(opposed);
  }

  Totals sum(double rate, const Question& question, const base::Control& control) override {
    const std::vector<std::size_t> cases = cases_of_weight(rate, control);
    const auto part = [&](std::size_t index, const Question& asked, const base::Control& steering) {
      Case held = case_of(cases[index]);
      std::optional<solving::State> ground;
      if (std::isinf(rate)) ground = solve(held, steering);
      return sum_case(held, {0, rate, ground ? &*ground : nullptr, held.ties}, asked, steering);
    };
    return sum_of_parts(cases.size(), rate, question, control, part);
  }

  Spectrum lowest_levels(std::uint64_t count, const base::Control& control) override {
    const std::vector<std::pair<Int128, std::size_t>> cases = cases_by_energy(control);
    Spectrum spectrum;
    for (std::size_t k = 0; k < cases.size(); ++k) {
      if (spectrum.size() == count && cases[k].first > spectrum.rbegin()->first) break;
      const base::Control steering = control_of_part(control, k, cases.size());
      const Case held = case_of(cases[k].second);
      const solving::State ground = solve(held, steering);
      for (const Level& level :
           held.rest.pfaffians.lowest_levels({0, zero_temperature, &ground, held.ties}, count, steering)) {
        spectrum[level.energy + held.constant] += mpz_class(level.count) >> surplus_sites_;
      }
      keep_lowest(spectrum, count);
    }
    return spectrum;
  }

 private:
  /// The embedded problem for one choice of the held spins. Its cases share its Pfaffians.
  struct Rest {
    Rest(const transfer::Network& network, const transfer::NearEmbedding& embedding, std::uint32_t chosen,
         Workspace& workspace)
        : choice(chosen),
          signs(embedding.signs(chosen)),
          filled(embedding.fill(network, signs, constant)),
          pfaffians(instance, workspace) {
      instance.graph = embedding.graph;
      instance.couplings = solving::embedded_couplings(*embedding.graph, filled);
      if (instance.graph->is_torus()) instance.boundary = Boundary::periodic;
    }

    [[nodiscard]] int sign_of(model::SiteId a, model::SiteId b) const { return signs[a] * signs[b]; }

    std::uint32_t choice;
    transfer::Spins signs;
    Int128 constant = 0;
    transfer::Network filled;
    model::Instance instance;
    PfaffianSummation pfaffians;
  };

  struct Case {
    Rest& rest;  ///< Valid until the next case is made.
    std::span<const Tie> ties;
    Int128 constant;  ///< The energy of the bonds that are not embedded.
  };

  [[nodiscard]] std::size_t crossing_count() const {
    return embedding_.left_out_count() - embedding_.tie_count;
  }
  [[nodiscard]] std::size_t case_count() const { return embedding_.choice_count() * ties_.size(); }

  /// Lists the ties in which these crossing bonds join opposed spins, unless they contradict each other.
  void list_ties(std::uint32_t opposed) {
    // Node 2 s stands for spin s being up, and 2 s + 1 for its being down.
    model::Pieces together(2 * embedding_.frame.site_count);
    std::vector<Tie> ties;
    for (const auto& [a, b] : std::span(embedding_.frame.edges).subspan(embedded_count_)) {
      const std::uint32_t differ = opposed >> ties.size() & 1U;
      if (together.find(2 * a) == together.find((2 * b) + 1 - differ)) return;
      together.join(2 * a, (2 * b) + differ);
      together.join((2 * a) + 1, (2 * b) + 1 - differ);
      ties.push_back({{a, b}, differ != 0 ? -1 : 1});
    }
    ties_.push_back(std::move(ties));
  }

  Case case_of(std::size_t index) {
    const auto choice = static_cast<std::uint32_t>(index / ties_.size());
    if (!rest_ || rest_->choice != choice) rest_.emplace(network_, embedding_, choice, workspace_);
    Case held = {*rest_, ties_[index % ties_.size()], rest_->constant};
    for (std::size_t k = 0; k < held.ties.size(); ++k)
      held.constant -= held.ties[k].sign * rest_->filled.couplings[embedded_count_ + k];
    return held;
  }

  solving::State solve(const Case& held, const base::Control& control) {
    return solve_exactly(held.rest.instance, 0, workspace_.solver, control, held.ties);
  }

  /// Each with its ground-state energy, rising.
  const std::vector<std::pair<Int128, std::size_t>>& cases_by_energy(const base::Control& control) {
    if (!by_energy_.empty()) return by_energy_;
    std::vector<std::pair<Int128, std::size_t>> cases;
    for (std::size_t index = 0; index < case_count(); ++index) {
      const Case held = case_of(index);
      cases.emplace_back(solve(held, control).energy + held.constant, index);
    }
    std::ranges::sort(cases);
    return by_energy_ = std::move(cases);
  }

  /// In the cold, leaves out those that would weigh nothing even if all 2^N states were their ground states.
  std::vector<std::size_t> cases_of_weight(double rate, const base::Control& control) {
    const double margin = ((network_.site_count * std::numbers::ln2) + frozen_exponent) / rate;
    const double mean_strength =
        static_cast<double>(network_.strength()) / static_cast<double>(network_.edges.size());
    std::vector<std::size_t> cases;
    if (case_count() == 1 || !(margin <= 10 * mean_strength)) {
      for (std::size_t index = 0; index < case_count(); ++index) cases.push_back(index);
      return cases;
    }
    for (const auto& [energy, index] : cases_by_energy(control)) {
      if (static_cast<double>(energy - by_energy_.front().first) <= margin) cases.push_back(index);
    }
    std::ranges::sort(cases);
    return cases;
  }

  Totals sum_case(const Case& held, const Ensemble& ensemble, const Question& question,
                  const base::Control& control) {
    Rest& rest = held.rest;
    std::vector<SitePair> pairs;
    for (const auto& [a, b] : question.pairs) pairs.push_back({embedding_.site_of[a], embedding_.site_of[b]});
    Question of_rest = question;
    of_rest.pairs = pairs;
    if (!held.ties.empty()) of_rest.draws = 0;
    Totals totals{rest.pfaffians.sum(ensemble, of_rest, control), {}};
    if (of_rest.draws < question.draws)
      totals.draws = draw_tied(rest.instance, ensemble, question, workspace_, control);
    totals.reference += held.constant;
    totals.log_sum -= static_cast<double>(surplus_sites_) * std::numbers::ln2;
    for (std::size_t k = 0; k < pairs.size(); ++k)
      totals.pair_correlations[k] *= rest.sign_of(question.pairs[k][0], question.pairs[k][1]);
    for (solving::State& draw : totals.draws) {
      transfer::Spins spins = rest.signs;
      for (model::SiteId site = 0; site < spins.size(); ++site)
        spins[site] = static_cast<std::int8_t>(spins[site] * draw.sites[embedding_.site_of[site]]);
      draw.sites = std::move(spins);
    }
    if (question.bond_correlations) restore_bonds(held, ensemble, control, totals);
    return totals;
  }

  /// From the correlations of the embedded bonds to those of the network's.
  void restore_bonds(const Case& held, const Ensemble& ensemble, const base::Control& control,
                     Totals& totals) const {
    std::vector<double> correlations = std::exchange(totals.bond_correlations, {});
    model::BondSet rigid;
    if (ensemble.is_at_zero()) rigid = held.rest.pfaffians.rigid_bonds(ensemble, correlations, control);
    for (const Tie& tie : held.ties) correlations.push_back(tie.sign);
    for (std::size_t edge = 0; edge < network_.edges.size(); ++edge) {
      const model::BondId bond = embedding_.bond_of[edge];
      const int sign = held.rest.sign_of(network_.edges[edge].a, network_.edges[edge].b);
      totals.bond_correlations.push_back(bond == model::no_bond ? sign : sign * correlations[bond]);
      if (ensemble.is_at_zero()) totals.rigid.push_back(bond < embedded_count_ ? rigid[bond] : 1);
    }
  }

  transfer::Network network_;
  transfer::NearEmbedding embedding_;
  model::BondId embedded_count_;
  std::size_t surplus_sites_;  ///< Of the graph: those without bonds that stand for none of the network's.
  Workspace& workspace_;
  std::vector<std::vector<Tie>> ties_;  ///< For each choice of the crossing bonds that some state has.
  std::optional<Rest> rest_;
  std::vector<std::pair<Int128, std::size_t>> by_energy_;
};

}  // namespace

std::unique_ptr<NetworkSum> sum_by_holding(transfer::Network network, transfer::NearEmbedding embedding,
                                           Workspace& workspace) {
  return std::make_unique<HoldingSum>(std::move(network), std::move(embedding), workspace);
}

}  // namespace kasteleyn::sums
