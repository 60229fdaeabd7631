#include "model/embedding/simple_graph.hpp"

#include "base/memory.hpp"

namespace kasteleyn::model {
namespace {

constexpr SiteId unnumbered = ~SiteId{0};

/// Asks for what the search will read a little later, each step needing the one before.
/// GCC drops a call to a function that only prefetches, unless it is inlined first.
[[gnu::always_inline]] inline void prefetch_ahead(std::span<const std::uint32_t> waiting,
                                                  const Adjacency& adjacency, const SimpleGraph& graph) {
  if (waiting.size() <= 12) return;
  adjacency.prefetch(waiting[12]);
  __builtin_prefetch(&adjacency.at(waiting[6]).front());
  __builtin_prefetch(&adjacency.at(waiting[6]).back());
  for (const auto [neighbour, edge] : adjacency.at(waiting[2])) {
    __builtin_prefetch(&graph.site_of_node[neighbour]);
    __builtin_prefetch(&graph.bond_of_edge[edge]);
  }
}

}  // namespace

SimpleGraph::SimpleGraph(std::uint32_t node_count, std::span<const Edge> edges)
    : site_of_node(base::large_vector(node_count, unnumbered)),
      bond_of_edge(base::large_vector<BondId>(edges.size())) {
  const Adjacency adjacency(node_count, edges);
  std::vector<std::uint32_t> node_of_site;
  base::reserve_large(node_of_site, node_count);
  auto last_bond_to = base::large_vector(node_count, no_bond);
  base::reserve_large(bonds, edges.size());
  const auto number = [&](std::uint32_t node) {
    if (site_of_node[node] == unnumbered) {
      site_of_node[node] = static_cast<SiteId>(node_of_site.size());
      node_of_site.push_back(node);
    }
    return site_of_node[node];
  };
  for (std::uint32_t root = 0; root < node_count; ++root) {
    if (site_of_node[root] != unnumbered || adjacency.at(root).empty()) continue;
    ++piece_count;
    for (SiteId site = number(root); site < node_of_site.size(); ++site) {
      prefetch_ahead(std::span(node_of_site).subspan(site), adjacency, *this);
      const auto first_bond = static_cast<BondId>(bonds.size());
      for (const auto [neighbour, edge] : adjacency.at(node_of_site[site])) {
        const SiteId other = number(neighbour);
        if (other < site) continue;
        BondId& bond = last_bond_to[other];
        if (bond == no_bond || bond < first_bond) {
          bond = static_cast<BondId>(bonds.size());
          bonds.push_back({site, other});
        }
        bond_of_edge[edge] = bond;
      }
    }
  }
  joined_count = static_cast<SiteId>(node_of_site.size());
  for (std::uint32_t node = 0; node < node_count; ++node) number(node);
}

}  // namespace kasteleyn::model
