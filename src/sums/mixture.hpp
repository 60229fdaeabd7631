#pragma once

#include <cstddef>
#include <functional>

#include "sums/method.hpp"

/// Sums over a set of states that is split into disjoint parts.
namespace kasteleyn::sums {

/// Of its draws, only the sites and twists are set.
struct Totals : Answer {
  model::BondSet rigid;  ///< With the bond correlations at zero temperature.
};

/// The logarithm of one sum over another. At zero temperature the first must not have the lower energy.
double log_ratio(const Answer& sum, const Answer& other, double rate);

/// For part `index` of `count` equal parts of a job.
base::Control control_of_part(const base::Control& control, std::size_t index, std::size_t count);

/// The same question, with draws that are independent of those of any other part.
Question question_for_part(Question question, std::size_t index);

/// The sum over `count` disjoint sets of states, given part(index, question, control) for each.
Totals sum_of_parts(std::size_t count, double rate, const Question& question, const base::Control& control,
                    const std::function<Totals(std::size_t, const Question&, const base::Control&)>& part);

}  // namespace kasteleyn::sums
