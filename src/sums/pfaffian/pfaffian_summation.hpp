#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "sums/method.hpp"
#include "sums/pfaffian/attempt.hpp"
#include "sums/pfaffian/cases.hpp"

namespace kasteleyn::sums {

/// Sums over a planar graph or a torus by Kasteleyn's Pfaffians, in as many bits as each question turns out
/// to need.
///
/// Doubles suffice, except for an ensemble with a handicap: a twist or ties that put its free energy well
/// above the best. Its share of the Pfaffians cancels. At very low temperatures that would take ever more
/// bits, so there it is summed at a milder temperature that is just as frozen, or through surrogates with
/// less of a handicap.
class PfaffianSummation final : public Summation {
 public:
  /// `before_many_bits` is told of a sum that will take far more bits than usual, and may throw.
  PfaffianSummation(const model::Instance& instance, Workspace& workspace,
                    std::function<void(double bits)> before_many_bits = {})
      : instance_(instance), workspace_(workspace), before_many_bits_(std::move(before_many_bits)) {}

  [[nodiscard]] std::string_view name() const override { return "pfaffian"; }
  Answer sum(const Ensemble& ensemble, const Question& question, const base::Control& control) override;
  std::vector<Level> lowest_levels(const Ensemble& ensemble, std::uint64_t count,
                                   const base::Control& control) override;
  model::BondSet rigid_bonds(const Ensemble& ensemble, std::span<const double> correlations,
                             const base::Control& control) override;

 private:
  struct Job {
    Ensemble ensemble;
    const Question& question;
    const base::Control& control;
    std::optional<Int128> only_energy;  ///< Of the draws.
  };

  /// Stand-ins for one ensemble, whose sums add up to its own: one, several cases, or none if none helps.
  struct Surrogates {
    double rate = 0;
    solving::State ground;  ///< Of the ensemble; it tells the twist and the signs of the ties.
    std::optional<Surrogate> single;
    std::optional<Cases> cases;

    [[nodiscard]] std::size_t size() const { return cases ? cases->size() : single ? 1 : 0; }
  };

  const GuidedProblem& problem(const base::Control& control, bool needs_dissection = false);
  Int128 handicap(const Ensemble& ensemble) { return ensemble.ground->energy - problem_->extended.energy; }

  std::optional<Answer> attempt(const Job& job, long bits, bool is_factored);
  std::optional<Answer> in_hardware(const Job& job);
  Answer in_big_floats(const Job& job);
  Answer in_any_precision(const Job& job);
  Answer sum_handicapped(const Job& job);
  const Surrogates& without_handicap(const Ensemble& ensemble, const base::Control& control);
  Surrogate surrogate(const Surrogates& all, std::size_t index, const Ensemble& ensemble,
                      const base::Control& control);
  std::unique_ptr<PfaffianSummation> summation_of(const Surrogate& surrogate);
  Answer sum_surrogates(const Surrogates& all, const Job& job);
  std::string count_surrogates(const Surrogates& all, const Ensemble& ensemble, const base::Control& control);
  [[nodiscard]] double frozen_rate() const;
  std::optional<Answer> sum_frozen(const Job& job);
  std::vector<Level> levels_within(const Ensemble& ensemble, Int128 reach, const base::Control& control);

  const model::Instance& instance_;
  Workspace& workspace_;
  std::function<void(double bits)> before_many_bits_;
  bool is_surrogate_ = false;
  std::optional<Surrogates> surrogates_;  ///< The latest.
  std::optional<GuidedProblem> problem_;
  std::vector<std::unique_ptr<Attempt>> attempts_;  ///< At the latest rate, for the other twists and ties.
};

}  // namespace kasteleyn::sums
