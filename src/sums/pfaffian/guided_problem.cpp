#include "sums/pfaffian/guided_problem.hpp"

#include <algorithm>
#include <future>

#include "model/embedding/adjacency.hpp"
#include "solve/state/frustration.hpp"
#include "sums/exact_solves.hpp"

namespace kasteleyn::sums {

GuidedProblem::GuidedProblem(const model::Instance& given, Workspace& workspace, const base::Control& control,
                             bool needs_dissection)
    : instance(given), plan(workspace.plan) {
  const model::Graph& graph = *instance.graph;
  // The plan does not depend on the couplings, so another thread can make it during the solve.
  constexpr model::BondId least_bonds_for_a_thread = 50'000;
  const bool is_beside = control.threads > 1 && graph.bond_count() >= least_bonds_for_a_thread;
  std::future<std::shared_ptr<CityPlan>> planning;
  if (!plan || plan->graph() != instance.graph) {
    planning = std::async(is_beside ? std::launch::async : std::launch::deferred, [&] {
      auto made = std::make_shared<CityPlan>(instance);
      // METIS takes too long to go without a look for a stop, which only the caller's thread may take.
      if (is_beside && needs_dissection && instance.lattice) made->dissection({});
      return made;
    });
  }
  extended = solve_exactly(instance, std::nullopt, workspace.solver, control);
  dual_solution = workspace.solver.dual_solution();
  if (planning.valid()) workspace.plan = plan = planning.get();
  for (model::BondId id = 0; id < graph.bond_count(); ++id) {
    const Int128 strength = solving::bond_strength(instance.couplings, id);
    total_coupling += strength;
    largest_coupling = std::max(largest_coupling, strength);
  }
  if (graph.is_torus() || graph.grid()) {
    piece_count = 1;
    return;
  }
  const std::vector<model::SiteId> roots = piece_roots(graph);
  for (model::SiteId site = 0; site < roots.size(); ++site) piece_count += roots[site] == site ? 1 : 0;
}

std::vector<model::SiteId> piece_roots(const model::Graph& graph) {
  model::Pieces pieces(graph.site_count());
  for (model::BondId id = 0; id < graph.bond_count(); ++id)
    pieces.join(graph.bond(id).from, graph.bond(id).to);
  std::vector<model::SiteId> roots(graph.site_count());
  for (model::SiteId site = 0; site < roots.size(); ++site) roots[site] = pieces.find(site);
  return roots;
}

}  // namespace kasteleyn::sums
