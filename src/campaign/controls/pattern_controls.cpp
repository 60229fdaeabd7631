#include "campaign/controls/pattern_controls.hpp"

#include <algorithm>

namespace kasteleyn::campaign {
namespace {

constexpr std::size_t single_patterns = 7;

std::vector<Pattern> patterns_of(const PatternSet& set) {
  std::vector<Pattern> patterns;
  patterns.reserve(set.patterns.size());
  for (const WeightedPattern& entry : set.patterns) {
    patterns.push_back(Pattern::from_picture(entry.picture, set.half_steps, entry.cap));
  }
  return patterns;
}

}  // namespace

PatternControls::PatternControls(const model::SquareGrid& torus, const CouplingLaw& law,
                                 const PatternSet& set)
    : torus_(torus),
      law_(law),
      set_(set),
      patterns_(patterns_of(set)),
      counter_(torus.width, torus.height, patterns_, law) {}

std::size_t PatternControls::count() const {
  return (set_.has_magnitudes ? 2 : 1) + single_patterns;
}

template <typename T>
void PatternControls::combine(std::span<const T> totals, std::span<T> values) const {
  auto value = values.begin();
  if (set_.has_magnitudes) *value++ = totals.back();
  T weighted = 0;
  for (std::size_t k = 0; k < patterns_.size(); ++k) weighted += set_.patterns[k].weight * totals[k];
  *value++ = weighted;
  std::ranges::copy(totals.first(single_patterns), value);
}

std::vector<double> PatternControls::means() const {
  std::vector<double> totals;
  totals.reserve(patterns_.size() + 1);
  for (const Pattern& pattern : patterns_) totals.push_back(pattern.mean(torus_.width, torus_.height, law_));
  totals.push_back(torus_.bond_count() * law_.mean_magnitude());
  std::vector<double> values(count());
  combine<double>(totals, values);
  return values;
}

void PatternControls::measure(std::span<const std::int32_t> couplings, std::span<std::int64_t> values) {
  combine(counter_.count(couplings), values);
}

}  // namespace kasteleyn::campaign
