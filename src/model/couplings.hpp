#pragma once

#include <cstdint>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

#include "kasteleyn/number.hpp"
#include "model/graph.hpp"

namespace kasteleyn::model {

/// The sum of |J| over a model's bonds stays below this, so that 128-bit arithmetic cannot overflow.
constexpr Int128 max_total_coupling = Int128{1} << 121;

/// An integer per bond, with H = -sum J s s. The most negative value of a type does not occur.
using Couplings = std::variant<std::vector<std::int32_t>, std::vector<std::int64_t>, std::vector<Int128>>;

/// `count` zeros, of the narrowest type that holds the magnitude `largest`.
Couplings zero_couplings(std::size_t count, Int128 largest);

/// Holds a sum of such couplings over all bonds.
template <class Coupling>
using SumOf = std::conditional_t<std::is_same_v<Coupling, std::int32_t>, std::int64_t, Int128>;

/// Adds up couplings in the narrowest type that has held every sum so far.
class CouplingSums {
 public:
  explicit CouplingSums(std::size_t count) : sums_(zero_couplings(count, 0)) {}

  void add(std::size_t index, Int128 value) {
    const auto add_if_it_fits = [&]<class Integer>(std::vector<Integer>& sums) {
      const Int128 sum = sums[index] + value;
      const bool fits = static_cast<Integer>(sum) == sum && static_cast<Integer>(-sum) == -sum;
      if (fits) sums[index] = static_cast<Integer>(sum);
      return fits;
    };
    while (!std::visit(add_if_it_fits, sums_)) widen();
  }

  [[nodiscard]] Couplings release() && { return std::move(sums_); }

 private:
  void widen();

  Couplings sums_;
};

/// For cold code; hot code visits the variant once.
inline Int128 coupling_at(const Couplings& couplings, BondId bond) {
  return std::visit([bond](const auto& values) { return Int128{values[bond]}; }, couplings);
}

}  // namespace kasteleyn::model
