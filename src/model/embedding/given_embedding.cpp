#include "model/embedding/given_embedding.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "kasteleyn/error.hpp"
#include "model/embedding/adjacency.hpp"
#include "model/embedding/rotation.hpp"

namespace kasteleyn::model {
namespace {

constexpr Dart no_dart = ~Dart{0};

struct Surface {
  std::vector<Bond> bonds;
  Rotation rotation;
  std::vector<Dart> dart_at_site;  ///< Any one, or no_dart.
};

Surface read_surface(const Terms& terms, const Embedding& embedding) {
  if (embedding.size() != terms.spin_count) {
    throw InputError(fmt::format("the embedding lists {} spins, but the model has {}", embedding.size(),
                                 terms.spin_count));
  }
  Surface surface;
  std::vector<BondId> bond_of_term;
  for (const auto& [i, j, value] : terms.terms) {
    bond_of_term.push_back(i == j ? no_bond : static_cast<BondId>(surface.bonds.size()));
    if (i != j) surface.bonds.push_back({.from = i, .to = j});
  }
  surface.rotation.resize(2 * surface.bonds.size());
  std::vector<bool> listed(surface.rotation.size());
  std::vector<Dart> darts;
  for (SiteId site = 0; site < terms.spin_count; ++site) {
    darts.clear();
    for (const std::uint32_t term : embedding[site]) {
      const BondId bond = term < bond_of_term.size() ? bond_of_term[term] : no_bond;
      if (bond == no_bond || (surface.bonds[bond].from != site && surface.bonds[bond].to != site)) {
        throw InputError(fmt::format(
            "the embedding lists term {} at spin {}, but it is no coupling of that spin", term, site));
      }
      darts.push_back((2 * bond) + (surface.bonds[bond].from == site ? 0 : 1));
      if (listed[darts.back()]) {
        throw InputError(fmt::format("the embedding lists term {} twice at spin {}", term, site));
      }
      listed[darts.back()] = true;
    }
    link_darts(darts, surface.rotation);
    surface.dart_at_site.push_back(darts.empty() ? no_dart : darts.front());
  }
  if (const auto missing = std::find(listed.begin(), listed.end(), false); missing != listed.end()) {
    const auto dart = static_cast<Dart>(missing - listed.begin());
    const Bond& bond = surface.bonds[dart / 2];
    throw InputError(fmt::format("the embedding leaves out term {} at spin {}",
                                 std::ranges::find(bond_of_term, dart / 2) - bond_of_term.begin(),
                                 dart % 2 == 0 ? bond.from : bond.to));
  }
  return surface;
}

/// The lowest site of each piece.
std::vector<SiteId> piece_roots(const Surface& surface) {
  const auto site_count = static_cast<SiteId>(surface.dart_at_site.size());
  Pieces pieces(site_count);
  for (const Bond& bond : surface.bonds) pieces.join(bond.from, bond.to);
  std::vector<SiteId> roots;
  for (SiteId site = 0; site < site_count; ++site) {
    if (pieces.find(site) == site) roots.push_back(site);
  }
  return roots;
}

/// Joins two pieces, which adds up their genera.
void add_bridge(SiteId from, SiteId to, Surface& surface) {
  surface.bonds.push_back({.from = from, .to = to});
  for (const SiteId site : {from, to}) {
    const auto dart = static_cast<Dart>(surface.rotation.size());
    surface.rotation.push_back(dart);
    Dart& neighbour = surface.dart_at_site[site];
    if (neighbour == no_dart) neighbour = dart;
    std::swap(surface.rotation[dart], surface.rotation[neighbour]);
  }
}

/// A breadth-first spanning tree of a connected graph, among the edges not yet taken. It takes its own.
class SpanningTree {
 public:
  SpanningTree(std::uint32_t node_count, std::vector<Edge> edges, std::vector<bool>& taken)
      : edges_(std::move(edges)), to_parent_(node_count, {0, no_bond}) {
    const Adjacency adjacency(node_count, edges_);
    std::vector<std::uint32_t> order = {0};
    for (std::size_t next = 0; next < order.size(); ++next) {
      const std::uint32_t node = order[next];
      for (const auto [neighbour, edge] : adjacency.at(node)) {
        if (taken[edge] || neighbour == 0 || to_parent_[neighbour].edge != no_bond) continue;
        taken[edge] = true;
        to_parent_[neighbour] = {node, edge};
        order.push_back(neighbour);
      }
    }
  }

  /// Toggles `twist` in a member of the bonds of the cycle that `edge` closes.
  void mark_cycle(BondId edge, std::vector<Bond>& bonds, Twist Bond::* member, Twist twist) const {
    bonds[edge].*member ^= twist;
    for (std::uint32_t node : {edges_[edge].a, edges_[edge].b}) {
      for (; node != 0; node = to_parent_[node].neighbour) bonds[to_parent_[node].edge].*member ^= twist;
    }
  }

 private:
  std::vector<Edge> edges_;
  std::vector<Adjacency::Entry> to_parent_;
};

/// A tree of the sites and a tree of the faces leave two bonds of a torus over. Each closes a cycle in the
/// one and a seam in the other, and these cross in that bond alone.
void mark_seams_and_cycles(SiteId site_count, FaceId face_count, std::vector<Bond>& bonds) {
  std::vector<Edge> primal;
  std::vector<Edge> dual;
  for (const Bond& bond : bonds) {
    primal.push_back({bond.from, bond.to});
    dual.push_back({bond.left, bond.right});
  }
  std::vector<bool> taken(bonds.size());
  const SpanningTree tree(site_count, std::move(primal), taken);
  const SpanningTree cotree(face_count, std::move(dual), taken);
  Twist twist = twist_x;
  for (BondId bond = 0; bond < bonds.size(); ++bond) {
    if (taken[bond]) continue;
    tree.mark_cycle(bond, bonds, &Bond::cycles, twist);
    cotree.mark_cycle(bond, bonds, &Bond::seams, twist);
    twist = twist_y;
  }
}

}  // namespace

Graph embedded_graph(const Terms& terms, const Embedding& embedding) {
  Surface surface = read_surface(terms, embedding);
  FaceId face_count = trace_faces(surface.rotation, surface.bonds);
  const std::vector<SiteId> roots = piece_roots(surface);
  // Euler's formula, in which an isolated site has a face of its own.
  const auto faces = face_count + std::ranges::count(surface.dart_at_site, no_dart);
  const auto genus = std::ssize(roots) - ((terms.spin_count - std::ssize(surface.bonds) + faces) / 2);
  if (genus > 1) {
    throw UnsolvableError(
        fmt::format("the embedding has genus {}, so it is not planar nor a torus; "
                    "check that the bonds are listed in the same sense of rotation round every spin",
                    genus));
  }
  if (genus == 1) {
    for (std::size_t k = 1; k < roots.size(); ++k) add_bridge(roots[k - 1], roots[k], surface);
    face_count = trace_faces(surface.rotation, surface.bonds);
    mark_seams_and_cycles(terms.spin_count, face_count, surface.bonds);
  }
  return {terms.spin_count, face_count, std::move(surface.bonds), genus == 1};
}

}  // namespace kasteleyn::model
