#include "solve/branching/crossing_search.hpp"

#include <algorithm>
#include <random>
#include <utility>

#include "base/arithmetic.hpp"
#include "solve/branching/frustrated_cycles.hpp"
#include "solve/extended/relaxation.hpp"
#include "solve/loops/difference.hpp"

namespace kasteleyn::solving {
namespace {

using model::BondId;

/// Costs are sums of |J| over broken bonds, as in the relaxation.
class CrossingSearch {
 public:
  CrossingSearch(const model::Graph& graph, const transfer::Network& network, const SearchWatcher& watcher,
                 Int128 spacing)
      : network_(network),
        watcher_(watcher),
        embedded_count_(graph.bond_count()),
        strength_(network.strength()),
        step_(std::max<Int128>(1, spacing / 2)),
        relaxation_(graph, embedded_couplings(graph, network)),
        cycles_(network),
        fixings_(network.edges.size()),
        wishes_(network.edges.size()),
        penalties_(network.edges.size()),
        excitations_(network.edges.size(), unknown) {
    for (BondId bond = embedded_count_; bond < network.edges.size(); ++bond)
      excitations_[bond] = strength_of(bond);
  }

  Outcome run(Int128 ceiling) && {
    solve(unknown);
    bound_ = cost();
    const Int128 root = bound_;
    const Int128 given = (ceiling + strength_ + 1) / 2;
    ceiling_ = given;
    if (read_wishes() && bound_ < given) descend();
    // The work rises steeply with the gap. So the search goes in stages, each of which raises the bound, and
    // may find a better state before a needlessly wide gap is searched.
    const Int128 first_gap = 1 + (relaxation_strength() / (2 * Int128{embedded_count_} + 1));
    while (bound_ < std::min(given, best_cost_ - step_ + 1) && !is_stopped_) {
      ceiling_ = std::min(given, bound_ + std::max(first_gap, (bound_ - root) / 4));
      search();
      if (!is_stopped_) bound_ = cutoff();
    }
    return {std::move(best_), energy_of(best_cost_), energy_of(proven_cost())};
  }

 private:
  using Penalty = FrustratedCycles::Penalty;
  static constexpr Int128 unknown = Int128{1} << 125;

  /// A bond that is left out, and fixed as broken, is paid for and wishes nothing. That can only overstate a
  /// cost, and the other branch has the true one.
  enum class Fixing : std::uint8_t { none, satisfied, broken };

  struct Branch {
    BondId bond;
    bool was_broken;
    std::size_t trail_size;
  };

  [[nodiscard]] Int128 strength_of(BondId bond) const { return base::magnitude(network_.couplings[bond]); }
  [[nodiscard]] Int128 relaxation_strength() const {
    Int128 sum = strength_;
    for (BondId bond = embedded_count_; bond < network_.edges.size(); ++bond) sum -= strength_of(bond);
    return sum;
  }
  [[nodiscard]] Int128 energy_of(Int128 cost) const { return (2 * cost) - strength_; }
  [[nodiscard]] Int128 cost() const { return relaxation_.cost() + paid_; }
  [[nodiscard]] Int128 cutoff() const { return std::min(ceiling_, best_cost_ - step_ + 1); }
  [[nodiscard]] Int128 proven_cost() const {
    return best_cost_ - (std::max<Int128>(0, best_cost_ - bound_) / step_ * step_);
  }
  [[nodiscard]] bool is_broken(BondId bond) const { return bond < embedded_count_ && broken_[bond] != 0; }

  bool goes_on() {
    const std::uint64_t effort = cycles_.effort() + (solves_ * (200 + (embedded_count_ / 16)));
    is_stopped_ = is_stopped_ || watcher_(energy_of(best_cost_), energy_of(proven_cost()),
                                          effort - std::exchange(reported_effort_, effort));
    return !is_stopped_;
  }

  bool solve(Int128 below) {
    ++solves_;
    return below == unknown ? relaxation_.solve() : relaxation_.solve(below - paid_);
  }

  void fix(BondId bond, bool broken) {
    fixings_[bond] = broken ? Fixing::broken : Fixing::satisfied;
    trail_.push_back(bond);
    penalties_[bond] = 0;
    if (bond < embedded_count_) {
      relaxation_.fix(bond, broken);
    } else if (broken) {
      paid_ += strength_of(bond);
    }
  }

  /// Returns to the newest checkpoint, at which the trail had this size.
  void undo(std::size_t trail_size) {
    relaxation_.undo();
    for (; trail_.size() > trail_size; trail_.pop_back()) {
      const BondId bond = trail_.back();
      if (bond >= embedded_count_ && fixings_[bond] == Fixing::broken) paid_ -= strength_of(bond);
      fixings_[bond] = Fixing::none;
    }
  }

  /// Takes in the relaxation's solution, and offers the state nearest to it. False if that is the solution.
  bool read_wishes() {
    broken_ = relaxation_.broken();
    node_cost_ = cost();
    for (BondId bond = 0; bond < wishes_.size(); ++bond) {
      wishes_[bond] = (network_.couplings[bond] < 0) != is_broken(bond) ? Wish::differ : Wish::agree;
      if (bond >= embedded_count_ && fixings_[bond] == Fixing::broken) wishes_[bond] = Wish::none;
    }
    transfer::Spins spins = cycles_.grant(wishes_, denied_);
    Int128 reached = node_cost_;
    for (const BondId bond : denied_) reached += is_broken(bond) ? -strength_of(bond) : strength_of(bond);
    if (reached < best_cost_) {
      best_cost_ = (network_.energy(spins) + strength_) / 2;
      best_ = std::move(spins);
    }
    return !denied_.empty();
  }

  /// Improves the best state: fixes frustrated cycles as they are in it until none is left.
  void descend() {
    const std::size_t patience = 2 + network_.edges.size() - embedded_count_;
    std::minstd_rand random;
    for (std::size_t failures = 0; failures < patience && goes_on();) {
      const Int128 before = best_cost_;
      const transfer::Spins guide = best_;
      for (Penalty& penalty : penalties_) penalty = static_cast<Penalty>(1U << random() % 8);
      relaxation_.checkpoint();
      while (solve(unknown) && read_wishes() && goes_on()) {
        const model::SiteId root = network_.edges[denied_[random() % denied_.size()]].a;
        const auto cycle = cycles_.cheapest(root, wishes_, penalties_, ~std::uint64_t{0});
        for (const BondId bond : cycle->bonds) {
          const auto [a, b] = network_.edges[bond];
          if (fixings_[bond] == Fixing::none)
            fix(bond, (guide[a] == guide[b]) == (network_.couplings[bond] < 0));
        }
      }
      undo(0);
      failures = best_cost_ < before ? 0 : failures + 1;
    }
  }

  /// A flexible bond is the worse to branch on, the more of the gap it leaves.
  [[nodiscard]] Penalty penalty_of(BondId bond, Int128 gap) const {
    if (fixings_[bond] != Fixing::none) return 0;
    if (excitations_[bond] >= gap) return excitations_[bond] == unknown ? 3 : 1;
    return static_cast<Penalty>(120 -
                                (100 * static_cast<double>(excitations_[bond]) / static_cast<double>(gap)));
  }

  /// The cheapest frustrated cycle near the bonds that were denied.
  FrustratedCycles::Found choose_cycle() {
    constexpr std::size_t most_roots = 16;
    std::optional<FrustratedCycles::Found> best;
    const std::size_t count = denied_.front() < embedded_count_ ? 1 : std::min(denied_.size(), most_roots);
    for (const BondId bond : std::span(denied_).first(count)) {
      auto found = cycles_.cheapest(network_.edges[bond].a, wishes_, penalties_,
                                    best ? best->penalty : ~std::uint64_t{0});
      if (found) best = std::move(found);
    }
    return std::move(*best);
  }

  /// Learns what changing a bond costs, and fixes it if that is too much. True if it is flexible.
  bool probe(BondId bond) {
    const Int128 gap = cutoff() - node_cost_;
    bool is_flexible = strength_of(bond) < gap;
    if (bond < embedded_count_) {
      const Trial trial(relaxation_);
      relaxation_.fix(bond, !is_broken(bond));
      is_flexible = solve(cutoff());
      if (is_flexible) {
        for (const BondId other : difference(relaxation_.broken(), broken_)) {
          excitations_[other] = std::min(excitations_[other], cost() - node_cost_);
          penalties_[other] = penalty_of(other, gap);
        }
      }
    }
    if (!is_flexible) fix(bond, is_broken(bond));
    return is_flexible;
  }

  /// The bond to branch on; none if the node holds no better state.
  std::optional<BondId> examine() {
    if (!solve(cutoff()) || !read_wishes() || node_cost_ >= cutoff()) return std::nullopt;
    const Int128 gap = cutoff() - node_cost_;
    for (BondId bond = 0; bond < penalties_.size(); ++bond) penalties_[bond] = penalty_of(bond, gap);
    FrustratedCycles::Found cycle = choose_cycle();
    while (goes_on()) {
      const auto turns_away = [&](BondId bond) {
        return fixings_[bond] == Fixing::none && excitations_[bond] >= gap && probe(bond);
      };
      if (std::ranges::any_of(cycle.bonds, turns_away)) {
        cycle = *cycles_.cheapest(cycle.far_site, wishes_, penalties_, ~std::uint64_t{0});
        continue;
      }
      std::erase_if(cycle.bonds, [&](BondId bond) { return fixings_[bond] != Fixing::none; });
      if (cycle.bonds.empty()) break;
      return std::ranges::min(cycle.bonds, {}, [&](BondId bond) { return penalties_[bond]; });
    }
    return std::nullopt;
  }

  void search() {
    std::vector<Branch> branches;
    relaxation_.checkpoint();
    while (true) {
      if (const std::optional<BondId> bond = goes_on() ? examine() : std::nullopt) {
        branches.push_back({*bond, is_broken(*bond), trail_.size()});
        relaxation_.checkpoint();
        fix(*bond, !is_broken(*bond));
        continue;
      }
      if (branches.empty()) break;
      undo(branches.back().trail_size);
      fix(branches.back().bond, branches.back().was_broken);
      branches.pop_back();
    }
    undo(0);
  }

  const transfer::Network& network_;
  const SearchWatcher& watcher_;
  BondId embedded_count_;
  Int128 strength_;
  Int128 step_;  ///< The costs of states differ by multiples of this.
  Relaxation relaxation_;
  FrustratedCycles cycles_;

  transfer::Spins best_;
  Int128 best_cost_ = unknown;
  Int128 bound_ = 0;  ///< No better state costs less.
  Int128 ceiling_ = unknown;
  bool is_stopped_ = false;
  std::uint64_t solves_ = 0;
  std::uint64_t reported_effort_ = 0;

  std::vector<Fixing> fixings_;
  std::vector<BondId> trail_;  ///< The fixed bonds, oldest first.
  Int128 paid_ = 0;

  // These describe the node that is being examined.
  model::BondSet broken_;
  Int128 node_cost_ = 0;
  std::vector<Wish> wishes_;
  std::vector<BondId> denied_;
  std::vector<Penalty> penalties_;

  /// The least that changing each bond has cost at any node. This guides, and is no part of the proof.
  std::vector<Int128> excitations_;
};

}  // namespace

model::Couplings embedded_couplings(const model::Graph& graph, const transfer::Network& network) {
  model::CouplingSums sums(graph.bond_count());
  for (BondId bond = 0; bond < graph.bond_count(); ++bond) sums.add(bond, network.couplings[bond]);
  return std::move(sums).release();
}

Outcome search_crossings(const model::Graph& graph, const transfer::Network& network, Int128 ceiling,
                         const SearchWatcher& watcher, Int128 known_spacing) {
  const Int128 spacing = known_spacing != 0 ? known_spacing : transfer::level_spacing(network);
  return CrossingSearch(graph, network, watcher, spacing).run(ceiling);
}

}  // namespace kasteleyn::solving
