#pragma once

#include <functional>

#include "model/couplings.hpp"
#include "model/graph.hpp"
#include "tjoin/certificate/certificate.hpp"

namespace kasteleyn::solving {

/// Runs the checker on the model's own faces and couplings, and throws std::logic_error if it rejects the
/// proof that these broken bonds weigh least. False if it was stopped first. `dual_solution` may be called on
/// another thread.
[[nodiscard]] bool check_proof(const model::Graph& graph, const model::Couplings& couplings,
                               const model::BondSet& broken,
                               const std::function<tjoin::Certificate()>& dual_solution,
                               const base::Control& control = {});

}  // namespace kasteleyn::solving
