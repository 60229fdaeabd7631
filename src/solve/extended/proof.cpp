#include "solve/extended/proof.hpp"

#include <algorithm>
#include <span>
#include <stdexcept>
#include <variant>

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
  std::visit(
      [&](const auto& values) {
        claim.read_edges = [&](model::BondId first, std::span<tjoin::Claim::Edge> edges) {
          const auto end = static_cast<model::BondId>(first + edges.size());
          graph.for_each_dual_edge(
              first, end, [&](model::BondId id, model::FaceId left, model::FaceId right) {
                edges[id - first] = {left, right, std::max(values[id], -values[id]), broken[id] != 0};
              });
        };
      },
      couplings);
  try {
    if (const auto fault = tjoin::find_fault(claim, certificate, control))
      throw std::logic_error("the checker rejected the proof of optimality: " + *fault);
  } catch (const tjoin::CheckStopped&) {
    return false;
  }
  return true;
}

}  // namespace kasteleyn::solving
