#include "sums/pfaffian/cases.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <utility>

#include "sums/exact_solves.hpp"
#include "sums/pfaffian/backbone.hpp"

namespace kasteleyn::sums {

class Cases::Search {
 public:
  Search(const model::Instance& instance, const Ensemble& ensemble, Int128 handicap,
         const model::BondSet& frozen, const base::Control& control)
      : instance_(instance),
        graph_(*instance.graph),
        ensemble_(ensemble),
        handicap_(handicap),
        control_(control),
        contradictions_(instance, ensemble) {
    found_.frozen_ = fixings_of(graph_, *ensemble.ground, frozen);
    const double entropy = count_clusters(graph_, frozen) * std::numbers::ln2;
    margin_ = static_cast<Int128>(std::min((entropy + frozen_exponent) / ensemble.rate, 0x1p120));
  }

  std::optional<Cases> run(double most_cases) && {
    open_.push_back({{}, *ensemble_.ground, {}});
    for (double steps = 0; !open_.empty(); ++steps) {
      Node node = std::move(open_.back());
      open_.pop_back();
      if (steps > steps_per_case * most_cases || !examine(std::move(node))) return std::nullopt;
    }
    return std::move(found_);
  }

 private:
  static constexpr double steps_per_case = 3;
  /// A handicap that loses fewer powers of e than this is left to pairs of doubles.
  static constexpr double harmless_exponent = 25;

  /// The states with some fixings.
  struct Node {
    std::vector<Fixing> fixings;
    solving::State witness;  ///< One of them, of low energy.
    std::optional<model::SiteId> near;
  };

  /// States above it are so rare that all of them together weigh nothing.
  [[nodiscard]] Int128 ceiling() const { return ensemble_.ground->energy + margin_; }
  [[nodiscard]] Int128 excess_of(const Node& node) const {
    return node.witness.energy - ensemble_.ground->energy;
  }

  /// Drops the node, keeps it as a case, or narrows it. False if the couplings would be too large.
  bool examine(Node node) {
    const Int128 strength = whole_steps(instance_, handicap_ + excess_of(node) + margin_ + 1);
    const std::array<Bias, 2> biases = {{{found_.frozen_, strength}, {node.fixings, strength}}};
    const std::optional<model::Instance> held = biased(instance_, biases);
    if (!held) return false;
    const solving::State relaxed = solve_exactly(*held, std::nullopt, solver_, control_);
    const Int128 bound = relaxed.energy + biases[0].shift() + biases[1].shift();
    if (bound > ceiling()) return true;

    const Int128 left = node.witness.energy - bound;
    const bool is_harmless = left == 0 || ensemble_.rate * static_cast<double>(left) < harmless_exponent;
    const std::vector<model::BondId> cycle =
        is_harmless ? std::vector<model::BondId>() : free_bonds_against(relaxed, node);
    if (!cycle.empty()) return narrow(std::move(node), cycle);
    found_.cases_.push_back({std::move(node.fixings), strength});
    return true;
  }

  /// Those of a cycle on which the state contradicts the ensemble. The witness does not, so there are some.
  std::vector<model::BondId> free_bonds_against(const solving::State& state, const Node& node) {
    std::vector<Contradictions::Penalty> is_free(graph_.bond_count(), 1);
    for (const Fixing& fixing : found_.frozen_) is_free[fixing.bond] = 0;
    for (const Fixing& fixing : node.fixings) is_free[fixing.bond] = 0;
    std::vector<model::BondId> cycle =
        contradictions_.find(state, is_free, node.near).value_or(std::vector<model::BondId>());
    std::erase_if(cycle, [&](model::BondId bond) { return is_free[bond] == 0; });
    return cycle;
  }

  /// Rewards a state for each bond of the cycle on which it differs from the witness, by enough to bring any
  /// state under the ceiling ahead. If none comes, the cycle is fixed. Otherwise the node is split in two.
  bool narrow(Node node, std::span<const model::BondId> cycle) {
    std::vector<Fixing> as_witness;
    for (const model::BondId bond : cycle) as_witness.push_back(fixing_in(node.witness, bond));
    // Scaling keeps the least whole reward from favouring states far above the ceiling.
    const auto length = static_cast<Int128>(cycle.size());
    const Int128 scale = margin_ < length ? length + 1 : 1;
    const Int128 room = ceiling() - node.witness.energy;
    const Int128 reward = room < 0 ? 0 : (scale * room / 2) + 1;
    const Int128 strength = (scale * excess_of(node)) + (reward * length) + 1;
    const std::array<Bias, 3> biases = {
        {{found_.frozen_, strength}, {node.fixings, strength}, {as_witness, -reward}}};
    const std::optional<model::Instance> rewarded = biased(instance_, biases, scale);
    if (!rewarded) return false;
    solving::State rival = solve_exactly(*rewarded, ensemble_.twist, solver_, control_, ensemble_.ties);

    if (rival.energy + biases[0].shift() + biases[1].shift() + biases[2].shift() ==
        scale * node.witness.energy) {
      if (room < 0) return true;
      node.fixings.insert(node.fixings.end(), as_witness.begin(), as_witness.end());
      open_.push_back(std::move(node));
      return true;
    }
    rival.energy = model::energy_of(graph_, instance_.couplings, rival.sites, rival.twist);
    const auto differing = std::ranges::find_if(as_witness, [&](const Fixing& fixing) {
      return fixing_in(rival, fixing.bond).alignment != fixing.alignment;
    });
    Node other = {node.fixings, std::move(rival), node.near};
    if (differing != as_witness.end()) {
      other.near = node.near = graph_.bond(differing->bond).from;
      other.fixings.push_back(fixing_in(other.witness, differing->bond));
      node.fixings.push_back(*differing);
      open_.push_back(std::move(other));
      open_.push_back(std::move(node));
    } else {
      open_.push_back(std::move(other));
    }
    return true;
  }

  [[nodiscard]] Fixing fixing_in(const solving::State& state, model::BondId bond) const {
    return {bond, static_cast<std::int8_t>(solving::bond_alignment(graph_.bond(bond), state))};
  }

  const model::Instance& instance_;
  const model::Graph& graph_;
  const Ensemble& ensemble_;
  Int128 handicap_;
  Int128 margin_ = 0;
  const base::Control& control_;
  Contradictions contradictions_;
  solving::ExtendedSolver solver_;
  std::vector<Node> open_;
  Cases found_;
};

std::optional<Cases> Cases::find(const model::Instance& instance, const Ensemble& ensemble, Int128 handicap,
                                 const model::BondSet& frozen, double most_cases,
                                 const base::Control& control) {
  return Search(instance, ensemble, handicap, frozen, control).run(most_cases);
}

Surrogate Cases::surrogate(const model::Instance& instance, const Ensemble& ensemble, std::size_t index,
                           solving::ExtendedSolver& solver, const base::Control& control) const {
  const Case& chosen = cases_[index];
  const std::array<Bias, 2> biases = {{{frozen_, chosen.strength}, {chosen.fixings, chosen.strength}}};
  Surrogate made = {biased(instance, biases).value(), {}, biases[0].shift() + biases[1].shift()};
  made.ground = solve_exactly(made.instance, ensemble.twist, solver, control, ensemble.ties);
  return made;
}

}  // namespace kasteleyn::sums
