#pragma once

#include <vector>

#include "sums/method.hpp"

namespace kasteleyn::sums {

/// The question's draws from an ensemble with ties; only their sites are set.
///
/// States are drawn without the ties, and kept if they keep them. Where too few would, bonds between the
/// ties' ends are first drawn one by one from their exact correlations, and fixed, until enough do.
std::vector<solving::State> draw_tied(const model::Instance& instance, const Ensemble& ensemble,
                                      const Question& question, Workspace& workspace,
                                      const base::Control& control);

}  // namespace kasteleyn::sums
