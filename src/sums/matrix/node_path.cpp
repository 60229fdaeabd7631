#include "sums/matrix/node_path.hpp"

#include <algorithm>
#include <utility>

#include "model/incidence.hpp"

namespace kasteleyn::sums {
namespace {

std::optional<std::vector<model::BondId>> bonds_between(const model::Graph& graph, SitePair ends) {
  const model::Incidence incidence = model::Incidence::of_sites(graph);
  std::vector<model::Incidence::Step> back(graph.site_count(), {model::no_bond, 0});
  std::vector<model::SiteId> queue = {ends[0]};
  for (std::size_t next = 0; queue[next] != ends[1]; ++next) {
    for (const auto [bond, site] : incidence.at(queue[next])) {
      if (site == ends[0] || back[site].bond != model::no_bond) continue;
      back[site] = {bond, queue[next]};
      queue.push_back(site);
    }
    if (next + 1 == queue.size()) return std::nullopt;
  }
  std::vector<model::BondId> path;
  for (model::SiteId site = ends[1]; site != ends[0]; site = back[site].next) path.push_back(back[site].bond);
  return path;
}

}  // namespace

std::optional<NodePath> path_between(const KasteleynMatrix& matrix, const model::Instance& instance,
                                     SitePair ends) {
  const model::Graph& graph = *instance.graph;
  const auto bonds = bonds_between(graph, ends);
  if (!bonds) return std::nullopt;
  NodePath path;
  model::BondSet lacks_node(graph.bond_count());
  for (const model::BondId bond : *bonds) {
    lacks_node[bond] = 1;
    path.seams ^= graph.bond(bond).seams;
  }
  for (const Dissection::Node& node : matrix.dissection->nodes) {
    path.nodes.push_back(node.original < lacks_node.size() ? std::exchange(lacks_node[node.original], 0) : 0);
  }
  // The bonds that the matrix leaves out are satisfied.
  for (const model::BondId bond : *bonds) {
    if (lacks_node[bond] != 0 && model::coupling_at(instance.couplings, bond) < 0) path.sign = -path.sign;
  }
  return path;
}

TiePaths::TiePaths(const KasteleynMatrix& matrix, const model::Instance& instance,
                   std::span<const Tie> ties) {
  for (const Tie& tie : ties) {
    ends_.push_back(tie.sites);
    paths_.push_back(path_between(matrix, instance, tie.sites).value());
  }
}

bool TiePaths::serve(std::span<const Tie> ties) const {
  return std::ranges::equal(ends_, ties, {}, {}, &Tie::sites);
}

std::vector<std::uint8_t> TiePaths::negated_nodes(Subset subset, std::span<const std::uint8_t> given) const {
  std::vector<std::uint8_t> negated(given.begin(), given.end());
  for (std::size_t tie = 0; tie < paths_.size(); ++tie) {
    if ((subset >> tie & 1U) == 0) continue;
    negated.resize(paths_[tie].nodes.size());
    for (std::size_t node = 0; node < negated.size(); ++node) negated[node] ^= paths_[tie].nodes[node];
  }
  return negated;
}

TiePaths::Subset TiePaths::odd_among(std::span<const Tie> ties) const {
  Subset odd = 0;
  for (std::size_t tie = 0; tie < paths_.size(); ++tie) {
    if (ties[tie].sign != paths_[tie].sign) odd |= Subset{1} << tie;
  }
  return odd;
}

}  // namespace kasteleyn::sums
