#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "campaign/controls/controls.hpp"
#include "campaign/ledger/sums.hpp"

namespace kasteleyn::campaign {

/// The products of the regression's variables over one task, which is short enough for 128 bits.
class Products {
 public:
  /// `controls` may be null.
  explicit Products(Controls* controls) : controls_(controls) {
    if (controls == nullptr) return;
    variables_.assign(first_control + controls->count(), 1);
    for (std::vector<Int128>& fold : folds_) fold.resize(product_count(controls->count()));
  }

  void add(const Sample& sample, const model::Couplings& couplings) {
    if (controls_ == nullptr) return;
    variables_[1] = static_cast<std::int64_t>(sample.energy);
    controls_->measure(std::get<std::vector<std::int32_t>>(couplings),
                       std::span(variables_).subspan(first_control));
    Int128* product = folds_[fold_of(sample.index)].data();
    for (std::size_t row = 0; row < variables_.size(); ++row) {
      const Int128 factor = variables_[row];
      for (std::size_t column = 0; column <= row; ++column) *product++ += factor * variables_[column];
    }
  }

  void write_to(Sums& sums) const {
    for (std::size_t fold = 0; fold < folds_.size(); ++fold) {
      sums.products[fold].assign(folds_[fold].begin(), folds_[fold].end());
    }
  }

 private:
  Controls* controls_;
  std::vector<std::int64_t> variables_;
  std::array<std::vector<Int128>, 2> folds_;
};

}  // namespace kasteleyn::campaign
