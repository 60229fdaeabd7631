#pragma once

#include <memory>
#include <optional>

#include "sums/pfaffian/guided_problem.hpp"
#include "sums/pfaffian/pfaffians.hpp"

namespace kasteleyn::sums {

/// Answers questions at one rate and in one precision, or finds that the precision does not suffice.
class Attempt {
 public:
  struct Plan {
    double rate = 0;
    long bits = 53;
    bool is_factored = false;
    bool moments = false;
    bool correlations = false;
    bool draws = false;

    bool operator==(const Plan&) const = default;
  };

  /// Whether doubles have the range for the plain form, which is the quicker.
  static bool fits_plain_form(const GuidedProblem& problem, double rate);

  /// Whether the factored form would still have to keep weights of so great a cost.
  static bool reaches(const GuidedProblem& problem, double rate, Int128 cost);

  Attempt(const GuidedProblem& problem, const Plan& plan, const base::Control& control,
          std::span<const Tie> ties = {});

  [[nodiscard]] const Plan& plan() const { return plan_; }
  [[nodiscard]] const TiePaths& tie_paths() const { return tie_paths_; }

  /// Energies count from the extended ground state's. Draws of another energy than `only_energy` are
  /// repeated. The ties may differ from the constructor's in their signs.
  std::optional<Answer> answer(std::optional<model::Twist> twist, const Question& question,
                               std::optional<Int128> only_energy, const base::Control& control,
                               std::span<const Tie> ties = {});

 private:
  std::vector<double> bond_correlations(Pfaffians::Selection selection, const Pfaffians::Total& total);
  Pfaffians::Estimate pair_correlation(Pfaffians::Selection selection, SitePair pair);
  bool draw(Pfaffians::Selection selection, const Question& question, std::optional<Int128> only_energy,
            Answer& answer);

  const GuidedProblem& problem_;
  Plan plan_;
  KasteleynMatrix matrix_;
  TiePaths tie_paths_;
  std::unique_ptr<Pfaffians> pfaffians_;
};

}  // namespace kasteleyn::sums
