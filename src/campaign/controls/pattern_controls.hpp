#pragma once

#include "campaign/controls/controls.hpp"
#include "campaign/controls/pattern_counter.hpp"
#include "campaign/controls/pattern_sets.hpp"

namespace kasteleyn::campaign {

/// For a square torus. In this order: the sum of |J|, unless it is constant; the weighted sum of all patterns
/// of the set; and its first patterns one by one, with which the regression adapts to the size and disorder.
class PatternControls final : public Controls {
 public:
  PatternControls(const model::SquareGrid& torus, const CouplingLaw& law, const PatternSet& set);

  [[nodiscard]] std::string name() const override { return std::string(set_.name); }
  [[nodiscard]] std::size_t count() const override;
  [[nodiscard]] std::vector<double> means() const override;
  void measure(std::span<const std::int32_t> couplings, std::span<std::int64_t> values) override;

 private:
  /// The controls, or their means, from what PatternCounter::count gives, or its means.
  template <typename T>
  void combine(std::span<const T> totals, std::span<T> values) const;

  model::SquareGrid torus_;
  CouplingLaw law_;
  PatternSet set_;
  std::vector<Pattern> patterns_;
  PatternCounter counter_;
};

}  // namespace kasteleyn::campaign
