#include "transfer/obstacles/crossing_bonds.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <variant>

#include "model/embedding/planarity.hpp"
#include "model/embedding/torus/torus.hpp"
#include "transfer/settings.hpp"

namespace kasteleyn::transfer {
namespace {

/// A patch this large surrounds a crossing, and does not reach round a torus that is too wide to eliminate.
constexpr std::size_t patch_sites = 80;
/// This one does so in a diluted lattice too.
constexpr std::size_t wide_patch_sites = 300;
constexpr std::size_t hopeless_rejections = 50;
constexpr std::size_t most_suspects = 200;
/// All embeddings that are tried for one graph have at most about this many edges together.
constexpr std::size_t most_tried_edges = 4'000'000;

/// Breadth-first searches that cost only what they visit.
class Explorer {
 public:
  Explorer(SiteId node_count, std::span<const Edge> edges)
      : is_left_out(edges.size()), graph_(node_count, edges), numbers_(node_count, no_site) {}

  /// A patch's edges, by their later ends in the order of the search.
  struct Patch {
    std::vector<SiteId> nodes;
    std::vector<Edge> edges;  ///< Between places in `nodes`.
    std::vector<std::uint32_t> originals;
  };

  /// It holds `hub` too, if there is one, but does not grow through that.
  Patch patch_at(SiteId centre, std::optional<SiteId> hub = {}) {
    Patch patch;
    const auto add = [&](SiteId node) {
      numbers_[node] = static_cast<SiteId>(patch.nodes.size());
      patch.nodes.push_back(node);
    };
    if (hub) add(*hub);
    add(centre);
    for (auto next = static_cast<SiteId>(patch.nodes.size() - 1); next < patch.nodes.size(); ++next) {
      for (const auto& [other, edge] : graph_.at(patch.nodes[next])) {
        if (is_left_out[edge] != 0) continue;
        if (numbers_[other] == no_site && patch.nodes.size() < patch_size) add(other);
        if (numbers_[other] >= next) continue;
        patch.edges.push_back({numbers_[other], next});
        patch.originals.push_back(edge);
      }
    }
    for (const SiteId node : patch.nodes) numbers_[node] = no_site;
    return patch;
  }

  /// The bonds on the shortest other way between an edge's ends; 0 if so many nodes do not show one.
  std::uint32_t detour(Edge ends, std::size_t most_nodes) {
    std::uint32_t found = 0;
    queue_.assign(1, ends.a);
    numbers_[ends.a] = 0;
    for (std::size_t next = 0; next < queue_.size() && queue_.size() < most_nodes && found == 0; ++next) {
      for (const auto& entry : graph_.at(queue_[next])) {
        if (numbers_[entry.neighbour] != no_site || (next == 0 && entry.neighbour == ends.b)) continue;
        numbers_[entry.neighbour] = numbers_[queue_[next]] + 1;
        queue_.push_back(entry.neighbour);
        if (entry.neighbour == ends.b) found = numbers_[ends.b];
      }
    }
    for (const SiteId node : queue_) numbers_[node] = no_site;
    return found;
  }

  model::BondSet is_left_out;
  std::size_t patch_size = patch_sites;

 private:
  model::Adjacency graph_;
  std::vector<SiteId> numbers_;  ///< no_site between searches.
  std::vector<SiteId> queue_;
};

/// The edges by the lengths of their shortest cycles.
class DetourTable {
 public:
  DetourTable(SiteId node_count, std::span<const Edge> edges) : edge_count_(edges.size()) {
    constexpr std::size_t most_far_edges = 4 * most_suspects;
    Explorer explorer(node_count, edges);
    std::size_t far_edges = 0;
    for (std::uint32_t edge = 0; edge < edges.size() && far_edges <= most_far_edges; ++edge) {
      std::uint32_t detour = explorer.detour(edges[edge], 2 * patch_sites);
      // The holes of a diluted lattice have long rims too, so a wider search tells them apart.
      if (detour == 0) {
        ++far_edges;
        detour = explorer.detour(edges[edge], 50 * patch_sites);
      }
      by_detour_[detour == 0 ? longest_detour : std::min(detour, longest_detour)].push_back(edge);
    }
  }

  /// At most so many. Edges with equal detours are taken all or none.
  [[nodiscard]] std::vector<std::uint32_t> longest(std::size_t most) const {
    most = std::min(most, edge_count_ / 4);
    std::vector<std::uint32_t> found;
    for (std::size_t detour = longest_detour; detour > 2 && found.size() + by_detour_[detour].size() <= most;
         --detour)
      found.insert(found.end(), by_detour_[detour].begin(), by_detour_[detour].end());
    return found;
  }

 private:
  static constexpr std::uint32_t longest_detour = 64;

  std::size_t edge_count_;
  std::array<std::vector<std::uint32_t>, longest_detour + 1> by_detour_;
};

bool is_planar_patch(std::span<const Edge> edges) {
  // The last edge has the latest end.
  const SiteId node_count = edges.empty() ? 1 : edges.back().b + 1;
  return model::test_planarity(model::SimpleGraph(node_count, edges)).rotation.has_value();
}

/// How many of the edges, from the first, are planar together; `known` of them are.
std::size_t planar_prefix(std::span<const Edge> edges, std::size_t known) {
  std::size_t beyond = edges.size() + 1;
  for (std::size_t trial = edges.size(); known + 1 < beyond; trial = (known + beyond) / 2) {
    (is_planar_patch(edges.first(trial)) ? known : beyond) = trial;
  }
  return known;
}

/// How many edges are turned away when each is kept that leaves those before it planar; `known` of the first
/// are. It stops counting at `limit`.
std::size_t count_rejections(std::vector<Edge> edges, std::size_t known, std::size_t limit) {
  std::size_t count = 0;
  for (; count < limit && (known = planar_prefix(edges, known)) < edges.size(); ++count) {
    edges.erase(edges.begin() + static_cast<std::ptrdiff_t>(known));
  }
  return count;
}

/// For a patch that is not planar. A crossing that is let in turns away a whole line of later edges, so the
/// culprit is the edge of the first obstruction without which the fewest are.
std::uint32_t culprit_in(const Explorer::Patch& patch) {
  const std::size_t planar = planar_prefix(patch.edges, 0);
  std::size_t culprit = planar;
  std::size_t fewest = patch.edges.size();
  for (std::size_t k = 0; k <= planar && fewest > 0; ++k) {
    std::vector<Edge> others = patch.edges;
    others.erase(others.begin() + static_cast<std::ptrdiff_t>(k));
    if (!is_planar_patch(std::span(others).first(planar))) continue;
    const std::size_t rejections = count_rejections(std::move(others), planar, fewest);
    if (rejections < fewest) culprit = k;
    fewest = rejections;
  }
  return patch.originals[culprit];
}

/// Leaves out edges until every patch is planar, or more than `limit` times.
bool leave_out_local_crossings(Explorer& explorer, SiteId node_count, std::size_t limit,
                               const base::Control& control) {
  std::vector<std::uint8_t> is_cleared(node_count);
  std::size_t count = 0;
  for (SiteId node = 0; node < node_count; ++node) {
    while (is_cleared[node] == 0) {
      if (control.stopped()) throw Stopped();
      const Explorer::Patch patch = explorer.patch_at(node);
      const std::size_t planar = planar_prefix(patch.edges, 0);
      if (planar == patch.edges.size()) {
        for (std::size_t k = 0; k < std::min(patch.nodes.size(), explorer.patch_size / 4); ++k)
          is_cleared[patch.nodes[k]] = 1;
        continue;
      }
      if (++count > limit) return false;
      const Explorer::Patch centred = explorer.patch_at(patch.nodes[patch.edges[planar].b]);
      const Explorer::Patch& chosen = is_planar_patch(centred.edges) ? patch : centred;
      if (count_rejections(chosen.edges, 0, hopeless_rejections) == hopeless_rejections) return false;
      explorer.is_left_out[culprit_in(chosen)] = 1;
    }
  }
  return true;
}

std::optional<Embedded> embed_without(SiteId node_count, std::span<const Edge> edges,
                                      const model::BondSet& left_out, bool allows_torus,
                                      const base::Control& control) {
  if (control.stopped()) throw Stopped();
  std::vector<Edge> kept;
  for (std::size_t edge = 0; edge < edges.size(); ++edge) {
    if (left_out[edge] == 0) kept.push_back(edges[edge]);
  }
  return embed(node_count, kept, allows_torus);
}

/// Takes the innocent back from the last, by testing groups of suspects and halving those that fail. It stops
/// counting beyond `limit`.
std::size_t count_guilty(SiteId node_count, std::span<const Edge> edges,
                         std::span<const std::uint32_t> suspects, bool allows_torus, std::size_t limit,
                         model::BondSet& left_out, const base::Control& control) {
  std::vector<std::span<const std::uint32_t>> groups = {suspects};
  std::size_t guilty = 0;
  for (std::size_t tried = 0; !groups.empty() && guilty <= limit; tried += edges.size()) {
    const std::span<const std::uint32_t> group = groups.back();
    groups.pop_back();
    // In a large graph that is not worth it for a few.
    const bool may_try =
        tried < most_tried_edges && (8 * edges.size() < most_tried_edges || suspects.size() > limit);
    for (const std::uint32_t edge : group) left_out[edge] = 0;
    if (may_try && embed_without(node_count, edges, left_out, allows_torus, control)) continue;
    for (const std::uint32_t edge : group) left_out[edge] = 1;
    if (group.size() <= 1 || !may_try) {
      guilty += group.size();
    } else {
      groups.push_back(group.first(group.size() / 2));
      groups.push_back(group.subspan(group.size() / 2));
    }
  }
  return guilty;
}

}  // namespace

std::optional<Embedded> embed(SiteId node_count, std::span<const Edge> edges, bool allows_torus) {
  model::SimpleGraph simple(node_count, edges);
  std::variant<model::Graph, model::Obstruction> planar = model::embed_in_plane(simple);
  std::optional<model::Graph> graph;
  if (auto* found = std::get_if<model::Graph>(&planar)) {
    graph = std::move(*found);
  } else if (allows_torus) {
    graph = model::embed_on_torus(simple, std::get<model::Obstruction>(planar));
  }
  if (!graph) return std::nullopt;
  return Embedded{std::make_shared<const model::Graph>(std::move(*graph)), std::move(simple.site_of_node),
                  std::move(simple.bond_of_edge)};
}

std::vector<std::uint32_t> find_long_bonds(SiteId node_count, std::span<const Edge> edges) {
  return DetourTable(node_count, edges).longest(most_suspects);
}

std::optional<model::BondSet> find_crossing_bonds(SiteId node_count, std::span<const Edge> edges,
                                                  std::size_t limit, const base::Control& control) {
  const DetourTable detours(node_count, edges);
  Explorer explorer(node_count, edges);
  model::BondSet& left_out = explorer.is_left_out;
  // Too few suspects miss a crossing, and too many can leave a torus too thin to be found.
  std::optional<Embedded> rest;
  std::vector<std::uint32_t> long_bonds;
  using Attempt = std::pair<std::size_t, std::size_t>;  // The number of suspects, and the size of a patch.
  const std::array<Attempt, 4> attempts = {{{most_suspects, patch_sites},
                                            {2 * limit, patch_sites},
                                            {most_suspects, wide_patch_sites},
                                            {4 * most_suspects, patch_sites}}};
  std::vector<Attempt> tried;
  for (const auto& [most, patch_size] : attempts) {
    if (rest || tried.size() * edges.size() > most_tried_edges / 4) break;
    long_bonds = detours.longest(most);
    if (std::ranges::count(tried, Attempt(long_bonds.size(), patch_size)) > 0) continue;
    tried.emplace_back(long_bonds.size(), patch_size);
    explorer.patch_size = patch_size;
    std::ranges::fill(left_out, 0);
    for (const std::uint32_t edge : long_bonds) left_out[edge] = 1;
    if (leave_out_local_crossings(explorer, node_count, 2 * limit, control))
      rest = embed_without(node_count, edges, left_out, true, control);
  }
  if (!rest) return std::nullopt;

  // The shortest come back first, since a crossing that slips into a hole would keep a whole line of them
  // out.
  std::vector<std::uint32_t> suspects;
  for (std::uint32_t edge = 0; edge < edges.size(); ++edge) {
    if (left_out[edge] != 0 && std::ranges::count(long_bonds, edge) == 0) suspects.push_back(edge);
  }
  suspects.insert(suspects.end(), long_bonds.begin(), long_bonds.end());
  // A torus that has lost many bonds can fall into the plane.
  for (const bool allows_torus : {false, true}) {
    if (!allows_torus && rest->graph->is_torus()) continue;
    model::BondSet guilty = left_out;
    if (count_guilty(node_count, edges, suspects, allows_torus, limit, guilty, control) <= limit)
      return guilty;
  }
  return std::nullopt;
}

bool has_many_crossings(const Network& network, std::size_t limit) {
  const std::size_t samples = std::min<std::size_t>(16 * limit, network.site_count / patch_sites);
  Explorer explorer(network.site_count, network.edges);
  std::vector<std::uint8_t> is_used(network.site_count);
  std::size_t count = 0;
  for (std::size_t sample = 0; sample < samples && count <= limit; ++sample) {
    const auto centre = static_cast<SiteId>(((2 * sample) + 1) * network.site_count / (2 * samples));
    if (centre == network.anchor) continue;
    const Explorer::Patch patch = explorer.patch_at(centre, network.anchor);
    const auto is_shared = [&](SiteId node) { return node != network.anchor && is_used[node] != 0; };
    if (std::ranges::any_of(patch.nodes, is_shared) || is_planar_patch(patch.edges)) continue;
    for (const SiteId node : patch.nodes) is_used[node] = 1;
    ++count;
  }
  return count > limit;
}

}  // namespace kasteleyn::transfer
