#pragma once

#include <map>

#include "campaign/controls/controls.hpp"
#include "campaign/controls/coupling_law.hpp"

namespace kasteleyn::campaign {

/// For any lattice and boundary. In this order: the sum of |J|; over frustrated plaquettes, the level of the
/// weakest bond; their number; the weakest level over all plaquettes; and the sum of J.
class FaceControls final : public Controls {
 public:
  FaceControls(const model::Graph& graph, const CouplingLaw& law);

  [[nodiscard]] std::string name() const override { return "plaquettes-1"; }
  [[nodiscard]] std::size_t count() const override { return 5; }
  [[nodiscard]] std::vector<double> means() const override;
  void measure(std::span<const std::int32_t> couplings, std::span<std::int64_t> values) override;

 private:
  CouplingLaw law_;
  /// By number of sides, the bonds of one plaquette after another. The bonds of a plaquette are distinct.
  std::map<std::size_t, std::vector<model::BondId>> plaquettes_;
  std::vector<std::uint8_t> codes_;  ///< For each bond, twice its level, plus 1 if it is negative.
};

}  // namespace kasteleyn::campaign
