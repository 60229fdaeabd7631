#include "transfer/obstacles/holding.hpp"

#include <algorithm>

#include "transfer/obstacles/crossing_bonds.hpp"

namespace kasteleyn::transfer {
namespace {

/// The sites of a shortest path from ends.b back to ends.a, without the last. Empty if there is none.
std::vector<SiteId> path_round(const model::Adjacency& graph, SiteId site_count, Edge ends) {
  std::vector<SiteId> parents(site_count, no_site);
  std::vector<SiteId> queue = {ends.a};
  parents[ends.a] = ends.a;
  for (std::size_t next = 0; next < queue.size() && parents[ends.b] == no_site; ++next) {
    for (const auto& entry : graph.at(queue[next])) {
      if (parents[entry.neighbour] != no_site) continue;
      parents[entry.neighbour] = queue[next];
      queue.push_back(entry.neighbour);
    }
  }
  std::vector<SiteId> path;
  for (SiteId site = ends.b; site != ends.a && parents[site] != no_site; site = parents[site])
    path.push_back(site);
  return path;
}

}  // namespace

std::optional<NearEmbedding> hold_instead(const Network& network, const NearEmbedding& near,
                                          std::size_t limit) {
  const Network& frame = near.frame;
  // The groups are made of the frame's sites, in which the held spins are one with the anchor already.
  model::Pieces groups(frame.site_count);
  const BondId embedded_count = near.graph->bond_count();
  for (std::size_t bond = embedded_count; bond < frame.edges.size(); ++bond) {
    std::vector<Edge> edges;
    for (const auto& [a, b] : std::span(frame.edges).first(embedded_count))
      edges.push_back({groups.find(a), groups.find(b)});
    const Edge ends{groups.find(frame.edges[bond].a), groups.find(frame.edges[bond].b)};
    // Once the path is contracted to a single bond, the one that is left out runs beside it.
    for (const SiteId site : path_round({frame.site_count, edges}, frame.site_count, ends))
      groups.join(site, ends.b);
    if (bond + near.tie_count >= frame.edges.size()) groups.join(ends.a, ends.b);
  }

  NearEmbedding holding;
  std::vector<SiteId> leaders(frame.site_count, no_site);
  std::vector<SiteId> leader_of;
  for (SiteId site = 0; site < network.site_count; ++site) {
    SiteId& leader = leaders[groups.find(near.site_of[site])];
    if (leader == no_site) leader = site;
    leader_of.push_back(leader);
    if (leader != site) holding.held.push_back(site);
  }
  if (holding.held.size() > limit) return std::nullopt;
  std::vector<Edge> edges;
  for (const auto& [a, b] : network.edges) {
    if (leader_of[a] != leader_of[b]) edges.push_back({leader_of[a], leader_of[b]});
  }
  const std::optional<Embedded> rest = embed(network.site_count, edges, true);
  if (!rest) return std::nullopt;
  holding.graph = rest->graph;
  holding.frame = bare_frame(*rest->graph);
  for (const SiteId leader : leader_of) holding.site_of.push_back(rest->site_of_node[leader]);
  auto bond = rest->bond_of_edge.begin();
  for (const auto& [a, b] : network.edges)
    holding.bond_of.push_back(leader_of[a] == leader_of[b] ? model::no_bond : *bond++);
  return holding;
}

bool has_ways_round(const NearEmbedding& embedding) {
  const std::span<const Edge> edges = embedding.frame.edges;
  model::Pieces pieces(embedding.frame.site_count);
  for (const auto& [a, b] : edges.first(embedding.graph->bond_count())) pieces.join(a, b);
  return std::ranges::all_of(edges.last(embedding.left_out_count()),
                             [&](const Edge& edge) { return pieces.find(edge.a) == pieces.find(edge.b); });
}

}  // namespace kasteleyn::transfer
