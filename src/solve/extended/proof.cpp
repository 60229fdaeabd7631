#include "solve/extended/proof.hpp"

#include <stdexcept>

#include "base/arithmetic.hpp"
#include "base/parallel.hpp"
#include "solve/state/frustration.hpp"

namespace kasteleyn::solving {

bool check_proof(const model::Graph& graph, const model::Couplings& couplings, const model::BondSet& broken,
                 const std::function<tjoin::Certificate()>& dual_solution, const base::Control& control) {
  constexpr model::BondId least_bonds_for_a_thread = 100'000;
  tjoin::Certificate certificate;
  tjoin::Claim claim;
  base::parallel_for(2, graph.bond_count() < least_bonds_for_a_thread ? 1 : control.threads,
                     [&](std::size_t job, unsigned /*worker*/) {
                       if (job == 0) certificate = dual_solution();
                       if (job == 1) claim.is_terminal = frustrated_faces(graph, couplings);
                     });
  claim.edge_count = graph.bond_count();
  claim.edge = [&](model::BondId id) {
    const model::Bond bond = graph.bond(id);
    const Int128 coupling = model::coupling_at(couplings, id);
    return tjoin::Claim::Edge{bond.left, bond.right, base::magnitude(coupling), broken[id] != 0};
  };
  try {
    if (const auto fault = tjoin::find_fault(claim, certificate, control))
      throw std::logic_error("the checker rejected the proof of optimality: " + *fault);
  } catch (const tjoin::CheckStopped&) {
    return false;
  }
  return true;
}

}  // namespace kasteleyn::solving
