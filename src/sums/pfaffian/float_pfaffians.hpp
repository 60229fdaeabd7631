#pragma once

#include <fmt/format.h>

#include <bit>
#include <cmath>
#include <limits>
#include <optional>

#include "sums/elimination/drawing.hpp"
#include "sums/elimination/marginals.hpp"
#include "sums/pfaffian/pfaffians.hpp"

namespace kasteleyn::sums {

template <class Value>
class FloatPfaffians final : public Pfaffians {
 public:
  FloatPfaffians(const KasteleynMatrix& matrix, const TiePaths& ties, const Settings& settings)
      : settings_(settings),
        ties_(ties),
        dissection_(*matrix.dissection),
        windings_(dissection_.root().windings),
        plain_{settings.rate, 1, settings.rate_step, settings.bits, settings.reach},
        with_moments_{settings.rate, 3, settings.rate_step, settings.bits, settings.reach},
        workers_(no_control, 1),
        context_(matrix, plain_, workers_) {}

  void prepare(const base::Control& control, double passes) override {
    const bool needs_moments = settings_.moments && pfaffians_.empty();
    const bool needs_plain =
        pfaffians_.empty() && (!settings_.moments || settings_.correlations || settings_.draws);
    workers_.restart(control, work_of(dissection_) * ties_.subset_count() *
                                  (passes + (needs_moments ? 1 : 0) + (needs_plain ? 1 : 0)));
    if (needs_moments || needs_plain) require_room();
    if (needs_plain) elimination_.emplace(context_, Keep{settings_.draws, settings_.correlations});
    if (!pfaffians_.empty()) return;
    Context<Arithmetic> context(context_.matrix, needs_moments ? with_moments_ : plain_, workers_);
    // The derivatives of a logarithm are doubles, and too coarse for Pfaffians that cancel.
    context.may_vanish = ties_.subset_count() > 1;
    pfaffians_ = eliminate_all(context, {}, needs_moments ? Factors() : elimination_->pfaffians());
  }

  Total total(Selection selection) override {
    const auto scope = plain_.enter();
    const Combination all(pfaffians_, *this, selection);
    const Value sum = all.sum(all.signs, 0);
    const Scaled size = Scaled::from(sum, all.exponent);
    Total total{.log = size.log(), .error = std::numeric_limits<double>::infinity()};
    if (!std::isfinite(total.log)) return total;
    total.error = error_of(pfaffians_, size);
    total.forced_error = forced_error_of(pfaffians_, size);
    for (const Factor<Arithmetic>& pfaffian : pfaffians_)
      total.largest_entry = std::max(total.largest_entry, pfaffian.largest_entry);
    const Value reciprocal = inverse(sum);
    for (model::Twist seams = 0; seams < 4; ++seams) {
      total.mean_signs[seams] = to_double(all.sum(all.signs, seams) * reciprocal);
    }
    if (!settings_.moments) return total;
    const Value slope = all.sum(all.signs, 0, 1) * reciprocal;
    const Value curvature = (Value(2) * all.sum(all.signs, 0, 2) * reciprocal) - (slope * slope);
    const auto& shared = pfaffians_[0].logarithm;
    const double step = settings_.rate_step;
    total.mean_cost = -(shared.slope + to_double(slope)) / step;
    total.variance = (shared.curvature + to_double(curvature)) / step / step;
    total.variance_error = variance_noise(size, to_double(slope)) / step / step;
    return total;
  }

  long double second_opinion(Selection selection) override {
    constexpr double row_factor = 1.000'739'086'131;
    if (rescaled_pfaffians_.empty()) {
      Context<Arithmetic> rescaled = context_;
      rescaled.row_factor = row_factor;
      rescaled_pfaffians_ = eliminate_all(rescaled);
    }
    const auto dummies = std::ranges::count(dissection_.cities.cities, true, &Cities::City::has_dummy);
    const auto scope = plain_.enter();
    const Combination all(rescaled_pfaffians_, *this, selection);
    return Scaled::from(all.sum(all.signs, 0), all.exponent).log() -
           (std::log(static_cast<long double>(row_factor)) * (dissection_.nodes.size() + dummies));
  }

  std::vector<double> mean_broken(Selection selection, std::span<const model::Twist> seams) override {
    std::vector<Value> broken(dissection_.nodes.size());
    Value whole = add_broken(context_, *elimination_, 0, selection, seams, broken);
    for (TiePaths::Subset subset = 1; subset < ties_.subset_count(); ++subset) {
      const std::vector<std::uint8_t> negated = ties_.negated_nodes(subset);
      Context<Arithmetic> context = context_;
      context.negated_nodes = negated;
      const Value share =
          add_broken(context, Elimination(context, {.tapes = true}), subset, selection, seams, broken);
      const auto scope = plain_.enter();
      whole += share;
    }
    // The Pfaffians may cancel, so the sums are rounded only now.
    std::vector<double> means;
    means.reserve(broken.size());
    for (const Value& sum : broken) means.push_back(to_double(sum) / to_double(whole));
    return means;
  }

  Estimate mean_product(Selection selection, std::span<const std::uint8_t> is_on_path,
                        model::Twist seams) override {
    const Factors pfaffians = eliminate_all(context_, is_on_path);
    const auto scope = plain_.enter();
    const Combination all(pfaffians_, *this, selection);
    const Combination product(pfaffians, *this, selection);
    const Scaled size = Scaled::from(all.sum(all.signs, 0), all.exponent);
    return {Scaled::from(product.sum(all.signs, seams), product.exponent).over(size),
            error_of(pfaffians, size), forced_error_of(pfaffians, size)};
  }

  void draw(Selection selection, const Question& question, const DrawHandler& handler) override {
    std::array<Scaled, 4> weights;
    {
      const auto scope = plain_.enter();
      const Combination all(pfaffians_, *this, selection);
      for (model::Twist winding = 0; winding < 4; ++winding) {
        if (all.signs[winding] != 0) weights[winding] = Scaled::from(all.of_winding(winding), 0);
      }
    }
    std::vector<std::unique_ptr<Drawing<Arithmetic>>> drawings(workers_.threads());
    workers_.run(question.draws, [&](std::size_t index, unsigned worker) {
      const auto scope = plain_.enter();
      if (!drawings[worker])
        drawings[worker] = std::make_unique<Drawing<Arithmetic>>(context_, *elimination_);
      RandomStream random(question.draw_seed, question.draw_stream, index);
      for (bool is_taken = false; !is_taken;) {
        const double log_probability = drawings[worker]->draw(weights, random);
        is_taken = handler(index, drawings[worker]->sides(), log_probability, random);
      }
    });
  }

 private:
  using Arithmetic = Floats<Value>;
  /// For each subset of the ties, a Pfaffian for each variant.
  using Factors = std::vector<Factor<Arithmetic>>;

  /// Goes on after the subsets that are known.
  [[nodiscard]] Factors eliminate_all(Context<Arithmetic> context,
                                      std::span<const std::uint8_t> is_on_path = {},
                                      Factors known = {}) const {
    for (auto subset = static_cast<TiePaths::Subset>(known.size() / windings_.count());
         subset < ties_.subset_count(); ++subset) {
      const std::vector<std::uint8_t> negated = ties_.negated_nodes(subset, is_on_path);
      context.negated_nodes = negated;
      for (Factor<Arithmetic>& pfaffian : Elimination(context, {}).pfaffians())
        known.push_back(std::move(pfaffian));
    }
    return known;
  }

  /// Adds what one subset's Pfaffians give to mean_broken(), and returns their share in the sum.
  Value add_broken(const Context<Arithmetic>& context, const Elimination<Arithmetic>& elimination,
                   TiePaths::Subset subset, Selection selection, std::span<const model::Twist> seams,
                   std::span<Value> broken) const {
    typename Marginals<Arithmetic>::Shares shares{};
    Value share{};
    {
      const auto scope = plain_.enter();
      const Factors own = elimination.pfaffians();
      const Combination all(pfaffians_, *this, selection);
      const Value reciprocal = inverse(all.sum(all.signs, 0));
      for (unsigned variant = 0; variant < own.size(); ++variant) {
        for (model::Twist channel = 0; channel < 4; ++channel) {
          shares[channel][variant] =
              all.part(all.signs, channel, (subset * own.size()) + variant, own[variant], 0) * reciprocal;
        }
        share += shares[0][variant];
      }
    }
    Marginals(context, elimination, seams, broken).add(shares);
    return share;
  }

  /// The sum over some twists, as a combination of the Pfaffians. All values are over 2^exponent.
  struct Combination {
    /// For each winding: the sign of its terms, or 0 if it is not summed over.
    using Signs = std::array<int, 4>;

    Combination(const Factors& given, const FloatPfaffians& owner, Selection selection)
        : windings(owner.windings_),
          twist_offset(owner.dissection_.twist_offset),
          odd_ties(selection.odd_ties) {
      for (const Factor<Arithmetic>& pfaffian : given) pfaffians.push_back(&pfaffian);
      exponent = common_exponent<Arithmetic>(pfaffians);
      for (model::Twist winding = 0; winding < 4; ++winding) {
        if (!windings.contains(winding) || (selection.twist && *selection.twist != (winding ^ twist_offset)))
          continue;
        signs[winding] = Scaled::from(of_winding(winding), 0).value < 0 ? -1 : 1;
      }
    }

    /// Without the ties.
    [[nodiscard]] Value of_winding(model::Twist winding) const {
      return winding_sum<Arithmetic>(pfaffians, windings, winding, exponent);
    }

    /// The part in sum() of a Pfaffian at this place in the list.
    [[nodiscard]] Value part(const Signs& given, model::Twist seams, std::size_t place,
                             const Factor<Arithmetic>& pfaffian, unsigned term) const {
      const auto variant = static_cast<unsigned>(place % windings.count());
      int multiple = 0;
      for (model::Twist winding = 0; winding < 4; ++winding) {
        const bool is_negated =
            windings.negates(variant, winding) != model::negates(winding ^ twist_offset, seams);
        multiple += is_negated ? -given[winding] : given[winding];
      }
      if (std::popcount(place / windings.count() & odd_ties) % 2 != 0) multiple = -multiple;
      return Value(multiple / static_cast<double>(pfaffians.size())) *
             times_power_of_two(pfaffian.series[term], pfaffian.exponent - exponent);
    }

    /// Each twist is weighted with the sign that it gives to a bond across the seams.
    [[nodiscard]] Value sum(const Signs& given, model::Twist seams, unsigned term = 0) const {
      Value total{};
      for (std::size_t place = 0; place < pfaffians.size(); ++place)
        total += part(given, seams, place, *pfaffians[place], term);
      return total;
    }

    Windings windings;
    model::Twist twist_offset;
    TiePaths::Subset odd_ties;
    std::vector<const Factor<Arithmetic>*> pfaffians;
    std::int64_t exponent = 0;
    Signs signs{};
  };

  /// The size of a Pfaffian's rounding errors, for each unit of growth, as a share of the sum.
  [[nodiscard]] double rounding_share(const Factor<Arithmetic>& pfaffian, const Scaled& sum) const {
    return std::abs(Scaled::from(pfaffian.series[0], pfaffian.exponent - settings_.bits).over(sum));
  }

  /// On a regular lattice all pivots may err alike, so their errors are added up in full. Those are errors in
  /// the couplings, as it were, and a cancellation between the variants does not enlarge them. It enlarges
  /// the rest, which vary from pivot to pivot. The subsets of ties share no pivots, and so no errors.
  [[nodiscard]] double error_of(const Factors& pfaffians, const Scaled& sum) const {
    const double rounding = std::ldexp(1.0, -static_cast<int>(std::min(settings_.bits, 1000L)));
    double error = 0x1p-54 * static_cast<double>(dissection_.nodes.size() + 8);
    for (const Factor<Arithmetic>& pfaffian : pfaffians) {
      const double share = rounding_share(pfaffian, sum);
      const double alike = ties_.subset_count() > 1 ? share : std::min(share, rounding);
      error += ((alike * pfaffian.growth) + (8 * share * std::sqrt(pfaffian.squared_growth + 1))) /
               static_cast<double>(pfaffians.size());
    }
    return std::isnan(error) ? std::numeric_limits<double>::infinity() : error;
  }

  [[nodiscard]] double forced_error_of(const Factors& pfaffians, const Scaled& sum) const {
    double error = 0;
    for (const Factor<Arithmetic>& pfaffian : pfaffians) {
      if (!std::isfinite(pfaffian.forced_growth)) return std::numeric_limits<double>::infinity();
      error += 32 * rounding_share(pfaffian, sum) * pfaffian.forced_growth;
    }
    return error / static_cast<double>(pfaffians.size());
  }

  [[nodiscard]] double variance_noise(const Scaled& sum, double slope) const {
    const double rounding = std::ldexp(1.0, -static_cast<int>(std::min(settings_.bits, 1000L)));
    const auto& shared = pfaffians_[0].logarithm;
    double noise = (4 * rounding * shared.noise) + (0x1p-48 * std::abs(shared.curvature));
    for (const Factor<Arithmetic>& pfaffian : pfaffians_) {
      for (unsigned term = 0; term < 3; ++term) {
        const Scaled size = Scaled::from(pfaffian.series[term], pfaffian.exponent - settings_.bits);
        noise += 64 * std::abs(size.over(sum)) * std::pow(1 + std::abs(slope), 2 - term);
      }
    }
    return noise;
  }

  /// Delayed rows make the fronts wider than the dissection says, by at least this much.
  void require_room() const {
    constexpr double widening = 1.15;
    double widest = 0;
    double kept = 0;
    for (const Domain& domain : dissection_.domains) {
      const double boundary = widening * domain.boundary_size;
      const double width = boundary + domain.separator_size();
      widest = std::max(widest, width);
      if (settings_.draws) kept += domain.windings.count() * boundary * boundary / 2;
      if (settings_.correlations) kept += domain.windings.count() * width * domain.separator_size();
    }
    const double fronts =
        widest * widest * (std::min(workers_.threads(), 4U) + 1) * (settings_.moments ? 3 : 1);
    const double bytes =
        sizeof(Value) + (std::is_trivially_copyable_v<Value> ? 0 : (settings_.bits / 8) + 24);
    base::require_memory(static_cast<std::uint64_t>(std::min((fronts + kept) * bytes, 0x1p62)),
                         fmt::format("summing over the states of this model in {} bits", settings_.bits));
  }

  static inline const base::Control no_control;
  Settings settings_;
  const TiePaths& ties_;
  const Dissection& dissection_;
  Windings windings_;
  Arithmetic plain_;
  Arithmetic with_moments_;
  Workers workers_;
  Context<Arithmetic> context_;
  std::optional<Elimination<Arithmetic>> elimination_;
  Factors pfaffians_;  ///< With the moments, if those are wanted.
  Factors rescaled_pfaffians_;
};

template <class Value>
std::unique_ptr<Pfaffians> make_pfaffians(const KasteleynMatrix& matrix, const TiePaths& ties,
                                          const Pfaffians::Settings& settings) {
  return std::make_unique<FloatPfaffians<Value>>(matrix, ties, settings);
}

}  // namespace kasteleyn::sums
