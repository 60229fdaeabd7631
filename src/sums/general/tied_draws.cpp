#include "sums/general/tied_draws.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "kasteleyn/error.hpp"
#include "sums/exact_solves.hpp"
#include "sums/mixture.hpp"
#include "sums/pfaffian/pfaffian_summation.hpp"
#include "sums/random_stream.hpp"

namespace kasteleyn::sums {
namespace {

/// Fixing bonds takes about as long as this many draws, for each subset of the ties.
constexpr double tries_per_subset = 32;
/// Below the error of a correlation.
constexpr double negligible_probability = 1e-9;
/// The states that break a fixing weigh this many powers of e less than those that keep all.
constexpr double fixing_exponent = 30;

/// The draws that have the same fixings so far.
struct Branch {
  std::vector<Fixing> fixings;
  double log_share = 0;     ///< Of the states with these fixings, in the whole ensemble.
  double tolerance = 1e-6;  ///< Of that.
  Question question;        ///< For its seed.
  std::vector<std::uint64_t> draws;
};

/// An instance's sums with the ties and without.
class BothSums {
 public:
  BothSums(model::Instance instance, const Ensemble& ensemble, Workspace& workspace,
           const base::Control& control)
      : instance_(std::move(instance)),
        control_(control),
        ensembles_{{{0, ensemble.rate}, {0, ensemble.rate, nullptr, ensemble.ties}}},
        untied_(instance_, workspace),
        tied_(instance_, workspace) {
    for (std::size_t k = 0; k < grounds_.size() && ensemble.is_at_zero(); ++k) {
      grounds_[k] = solve_exactly(instance_, 0, workspace.solver, control, ensembles_[k].ties);
      ensembles_[k].ground = &grounds_[k];
    }
  }

  Answer untied(const Question& question = {}) { return untied_.sum(ensembles_[0], question, control_); }
  Answer tied(const Question& question = {}) { return tied_.sum(ensembles_[1], question, control_); }

 private:
  model::Instance instance_;
  const base::Control& control_;
  std::array<solving::State, 2> grounds_;
  std::array<Ensemble, 2> ensembles_;
  PfaffianSummation untied_;
  PfaffianSummation tied_;
};

class TiedDrawing {
 public:
  TiedDrawing(const model::Instance& instance, const Ensemble& ensemble, Workspace& workspace,
              const base::Control& control)
      : instance_(instance),
        ensemble_(ensemble),
        workspace_(workspace),
        control_{control.threads, control.should_stop, {}},
        contradictions_(instance, ensemble) {}

  std::vector<solving::State> draw(const Question& question) && {
    drawn_.resize(question.draws);
    Branch& root = open_.emplace_back();
    root.question.draw_seed = question.draw_seed;
    root.question.draw_stream = question.draw_stream;
    root.draws.resize(question.draws);
    std::iota(root.draws.begin(), root.draws.end(), 0);
    while (!open_.empty()) {
      Branch branch = std::move(open_.back());
      open_.pop_back();
      if (!branch.draws.empty()) follow(std::move(branch));
    }
    return std::move(drawn_);
  }

 private:
  void follow(Branch branch) {
    const Bias bias = {branch.fixings, branch.fixings.empty() ? 0 : strength_for(branch)};
    std::optional<model::Instance> held = biased(instance_, std::span(&bias, 1));
    if (!held) throw UnsolvableError("the couplings span too many digits to draw states; round them first");
    BothSums sums(std::move(*held), ensemble_, workspace_, control_);
    Answer tied = sums.tied();
    const Answer untied = sums.untied();
    const double tries = std::exp(-log_ratio(tied, untied, ensemble_.rate));
    if (branch.fixings.empty()) {
      whole_tied_ = tied;
      whole_untied_ = untied;
    }
    tied.reference += bias.shift();
    if (!(std::abs(log_ratio(tied, whole_tied_, ensemble_.rate) - branch.log_share) <= branch.tolerance))
      throw std::logic_error("the probabilities of a draw's steps do not multiply to its weight");
    if (tries <= std::ldexp(tries_per_subset, static_cast<int>(ensemble_.ties.size()))) {
      draw_by_rejection(branch, sums, tries);
    } else {
      fix_next_bond(std::move(branch), sums);
    }
  }

  [[nodiscard]] Int128 strength_for(const Branch& branch) const {
    const double exponent = whole_untied_.log_sum - whole_tied_.log_sum - branch.log_share + fixing_exponent;
    const auto thermal = static_cast<Int128>(std::clamp(exponent / ensemble_.rate, -0x1p120, 0x1p120));
    return whole_steps(instance_, ((whole_tied_.reference - whole_untied_.reference + thermal) / 2) + 2);
  }

  /// The first two parts of a question are for the branches below.
  static Question batch_of(const Branch& branch, std::size_t number, double size) {
    Question batch = question_for_part(branch.question, 2 + number);
    batch.draws = static_cast<std::uint64_t>(std::ceil(size));
    return batch;
  }

  /// The sizes of the batches do not depend on how many draws are wanted, so neither does any draw.
  void draw_by_rejection(const Branch& branch, BothSums& sums, double tries) {
    const double largest = 0x1p25 / (instance_.graph->site_count() + 0x1p15);
    auto next = branch.draws.begin();
    for (std::size_t number = 0; next != branch.draws.end(); ++number) {
      tries = std::min(number == 0 ? tries : 2 * tries, largest);
      for (solving::State& state : sums.untied(batch_of(branch, number, tries)).draws) {
        if (next != branch.draws.end() && keeps_ties(state, ensemble_.ties))
          drawn_[*next++] = std::move(state);
      }
    }
  }

  /// Takes a cycle that a typical state without the ties has wrong. Fixes its bonds that are certain, and
  /// draws the least certain.
  void fix_next_bond(Branch branch, BothSums& sums) {
    const std::vector<double> correlations =
        sums.tied({.bond_correlations = true, .pairs = {}}).bond_correlations;
    const auto doubt = [&](model::BondId bond) { return (1 - std::abs(correlations[bond])) / 2; };
    model::BondSet is_fixed(correlations.size());
    for (const Fixing& fixing : branch.fixings) is_fixed[fixing.bond] = 1;
    std::vector<Contradictions::Penalty> penalties(correlations.size());
    for (model::BondId bond = 0; bond < penalties.size(); ++bond) {
      if (is_fixed[bond] == 0 && doubt(bond) >= negligible_probability)
        penalties[bond] = static_cast<Contradictions::Penalty>(1 + (40 * doubt(bond)));
    }
    std::optional<std::vector<model::BondId>> cycle;
    for (std::size_t number = 0; !cycle; ++number)
      cycle = contradictions_.find(sums.untied(batch_of(branch, number, 1)).draws.front(), penalties);

    for (const model::BondId bond : *cycle) {
      if (is_fixed[bond] == 0 && penalties[bond] == 0)
        branch.fixings.push_back({bond, static_cast<std::int8_t>(correlations[bond] > 0 ? 1 : -1)});
    }
    std::erase_if(*cycle, [&](model::BondId bond) { return penalties[bond] == 0; });
    if (cycle->empty()) {
      branch.question = question_for_part(branch.question, 0);
      open_.push_back(std::move(branch));
      return;
    }
    const model::BondId bond = std::ranges::max(*cycle, {}, doubt);
    split(branch, bond, (1 + correlations[bond]) / 2);
  }

  void split(const Branch& branch, model::BondId bond, double probability_aligned) {
    for (const bool is_aligned : {true, false}) {
      const double probability = is_aligned ? probability_aligned : 1 - probability_aligned;
      Branch& child = open_.emplace_back(branch);
      child.fixings.push_back({bond, static_cast<std::int8_t>(is_aligned ? 1 : -1)});
      child.log_share += std::log(probability);
      child.tolerance += 10 * negligible_probability / probability;
      child.question = question_for_part(branch.question, is_aligned ? 0 : 1);
      std::erase_if(child.draws, [&](std::uint64_t draw) {
        RandomStream random(branch.question.draw_seed, branch.question.draw_stream, draw);
        return (random.uniform() < probability_aligned) != is_aligned;
      });
    }
  }

  const model::Instance& instance_;
  const Ensemble& ensemble_;
  Workspace& workspace_;
  base::Control control_;
  Contradictions contradictions_;
  Answer whole_tied_;
  Answer whole_untied_;
  std::vector<Branch> open_;
  std::vector<solving::State> drawn_;
};

}  // namespace

std::vector<solving::State> draw_tied(const model::Instance& instance, const Ensemble& ensemble,
                                      const Question& question, Workspace& workspace,
                                      const base::Control& control) {
  return TiedDrawing(instance, ensemble, workspace, control).draw(question);
}

}  // namespace kasteleyn::sums
