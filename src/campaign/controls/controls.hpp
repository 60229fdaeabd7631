#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "kasteleyn/disorder.hpp"
#include "model/instance.hpp"

namespace kasteleyn::campaign {

/// Control variates: integer functions of a sample's couplings that follow its ground-state energy closely,
/// and whose means are known exactly. The most useful come first. Stores hold their sums under name(), so a
/// set that has been released never changes.
class Controls {
 public:
  Controls() = default;
  Controls(const Controls&) = delete;
  Controls& operator=(const Controls&) = delete;
  virtual ~Controls() = default;

  [[nodiscard]] virtual std::string name() const = 0;
  [[nodiscard]] virtual std::size_t count() const = 0;
  [[nodiscard]] virtual std::vector<double> means() const = 0;
  virtual void measure(std::span<const std::int32_t> couplings, std::span<std::int64_t> values) = 0;
};

/// Beyond this the controls' memory would count, and samples are too few for a regression.
constexpr model::BondId most_controlled_bonds = 1U << 25;

/// The best set for a family, of which `sample` is a member. Null if there is none.
std::unique_ptr<Controls> choose_controls(const Family& family, const model::Instance& sample);

}  // namespace kasteleyn::campaign
