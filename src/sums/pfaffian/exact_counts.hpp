#pragma once

#include <cstdint>
#include <vector>

#include "sums/coupling_units.hpp"
#include "sums/pfaffian/guided_problem.hpp"

/// The numbers of states by energy, from Pfaffians modulo primes. Each result rises in energy, and holds no
/// 0.
namespace kasteleyn::sums {

/// The most that the couplings' magnitudes may add up to for count_all_levels, in their own unit.
constexpr Int128 max_total_units = 20'000;
/// The most steps of energy that count_low_levels covers.
constexpr Int128 max_series_terms = 2'000;

/// Those at most `reach` above the extended ground energy, by power series in the factored form. No count may
/// exceed exp(log_bound).
std::vector<Level> count_low_levels(const GuidedProblem& problem, const Ensemble& ensemble, Int128 reach,
                                    double log_bound, const base::Control& control);

/// All, by interpolating the partition function as a polynomial (Galluccio, Loebl and Vondrak, 2000).
std::vector<Level> count_all_levels(const GuidedProblem& problem, const Ensemble& ensemble,
                                    const CouplingUnits& units, const base::Control& control);

}  // namespace kasteleyn::sums
