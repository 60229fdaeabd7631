#pragma once

#include "campaign/ledger/ledger.hpp"
#include "kasteleyn/campaign.hpp"

namespace kasteleyn::campaign {

/// The sample covariance of x and y, from their sums and that of x y. The subtraction is exact.
double covariance(std::uint64_t count, const Int256& x, const Int256& y, const Int256& xy);

/// The mean of scale * x, from the sums of x and of its square.
Estimate mean_of(const Sums& sums, Tally x, Tally square, double scale);

Estimate plain_energy_per_spin(const Sums& sums, const SizeInfo& info);

/// The mean of E - b (c - <c>) over the samples, for controls c with exact means <c>. Each fold takes its
/// coefficients b from a regression on the other fold. So b is independent of the c that it multiplies, the
/// estimate is unbiased, and the scatter of the corrected energies gives an honest error.
Estimate energy_per_spin(const Sums& sums, const SizeInfo& info);

}  // namespace kasteleyn::campaign
