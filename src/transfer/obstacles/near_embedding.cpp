#include "transfer/obstacles/near_embedding.hpp"

#include <algorithm>
#include <numeric>

#include "base/arithmetic.hpp"
#include "model/incidence.hpp"
#include "transfer/obstacles/crossing_bonds.hpp"
#include "transfer/settings.hpp"

namespace kasteleyn::transfer {
namespace {

/// Tries for an embedding with certain spins held.
class Embedder {
 public:
  Embedder(const Network& network, std::vector<SiteId> held)
      : network_(network), held_(std::move(held)), anchor_(network.anchor), node_of_(network.site_count) {
    if (!anchor_ && !held_.empty()) {
      anchor_ = held_.back();
      held_.pop_back();
    }
    std::iota(node_of_.begin(), node_of_.end(), 0);
    for (const SiteId site : held_) node_of_[site] = *anchor_;
    for (BondId bond = 0; bond < network.edges.size(); ++bond) {
      Edge edge{node_of_[network.edges[bond].a], node_of_[network.edges[bond].b]};
      if (edge.a == edge.b) continue;
      if (edge.a == anchor_) std::swap(edge.a, edge.b);
      (edge.b == anchor_ ? fields_ : couplings_).add(edge, bond);
    }
  }

  /// With at most `limit` in the way.
  std::optional<NearEmbedding> find(std::size_t limit, const base::Control& control) && {
    if (control.stopped()) throw Stopped();
    if (held_.size() > limit) return std::nullopt;
    limit -= held_.size();
    // With many fields a torus is unlikely, and to rule one out in a large graph takes seconds.
    constexpr std::size_t large = 200'000;
    if (auto whole = embed_all(fields_.edges.size() <= limit || couplings_.edges.size() < large))
      return whole;
    if (control.stopped()) throw Stopped();
    std::optional<Embedded> bare;
    if (!fields_.edges.empty()) bare = embed(network_.site_count, couplings_.edges, true);
    if (!bare) {
      if (!leave_out_crossings(limit, control)) return std::nullopt;
      if (auto whole = embed_all()) return whole;
      bare = embed(network_.site_count, couplings_.edges, true);
    }
    if (!bare || !copy_anchor(*bare, limit - crossings_.edges.size())) return std::nullopt;
    return embed_all();
  }

  /// The spins with several long bonds.
  [[nodiscard]] std::vector<SiteId> far_reaching_spins() const {
    std::vector<SiteId> spins;
    std::vector<std::uint32_t> counts(network_.site_count);
    for (const std::uint32_t edge : find_long_bonds(network_.site_count, couplings_.edges)) {
      for (const SiteId site : {couplings_.edges[edge].a, couplings_.edges[edge].b}) {
        if (++counts[site] == 3) spins.push_back(site);
      }
    }
    return spins;
  }

 private:
  struct Bonds {
    std::vector<Edge> edges;
    std::vector<BondId> originals;

    void add(Edge edge, BondId original) {
      edges.push_back(edge);
      originals.push_back(original);
    }
  };

  bool leave_out_crossings(std::size_t limit, const base::Control& control) {
    const std::optional<model::BondSet> crossing =
        find_crossing_bonds(network_.site_count, couplings_.edges, limit, control);
    if (!crossing) return false;
    Bonds kept;
    for (std::size_t k = 0; k < couplings_.edges.size(); ++k) {
      ((*crossing)[k] != 0 ? crossings_ : kept).add(couplings_.edges[k], couplings_.originals[k]);
    }
    couplings_ = std::move(kept);
    return true;
  }

  /// Takes next the face with the most fields that are left.
  bool copy_anchor(const Embedded& bare, std::size_t limit) {
    const model::Graph& graph = *bare.graph;
    const model::Incidence bonds = model::Incidence::of_sites(graph);
    const auto site_with = [&](std::size_t field) { return bare.site_of_node[fields_.edges[field].a]; };
    std::vector<std::size_t> waiting;
    for (std::size_t field = 0; field < fields_.edges.size(); ++field) {
      if (!bonds.at(site_with(field)).empty()) waiting.push_back(field);
    }
    for (SiteId copy = *anchor_; !waiting.empty(); copy = network_.site_count + copy_count_) {
      if (copy != *anchor_ && ++copy_count_ > limit) return false;
      std::vector<std::uint32_t> counts(graph.face_count());
      for (const std::size_t field : waiting) {
        for (const auto& step : bonds.at(site_with(field))) {
          ++counts[graph.bond(step.bond).left];
          ++counts[graph.bond(step.bond).right];
        }
      }
      const auto face = static_cast<model::FaceId>(std::ranges::max_element(counts) - counts.begin());
      const auto borders = [&](const model::Incidence::Step& step) {
        return graph.bond(step.bond).left == face || graph.bond(step.bond).right == face;
      };
      std::erase_if(waiting, [&](std::size_t field) {
        if (std::ranges::none_of(bonds.at(site_with(field)), borders)) return false;
        fields_.edges[field].b = copy;
        return true;
      });
    }
    return true;
  }

  [[nodiscard]] std::optional<NearEmbedding> embed_all(bool allows_torus = true) const {
    std::vector<Edge> edges = couplings_.edges;
    edges.insert(edges.end(), fields_.edges.begin(), fields_.edges.end());
    const std::optional<Embedded> embedded = embed(network_.site_count + copy_count_, edges, allows_torus);
    if (!embedded) return std::nullopt;
    const std::vector<SiteId>& sites = embedded->site_of_node;
    NearEmbedding embedding;
    embedding.graph = embedded->graph;
    embedding.tie_count = copy_count_;
    embedding.held = held_;
    for (const SiteId node : node_of_) embedding.site_of.push_back(sites[node]);

    Network& frame = embedding.frame = bare_frame(*embedding.graph);
    if (anchor_) frame.anchor = sites[*anchor_];
    embedding.bond_of.assign(network_.edges.size(), model::no_bond);
    auto bond = embedded->bond_of_edge.begin();
    for (const BondId original : couplings_.originals) embedding.bond_of[original] = *bond++;
    for (const BondId original : fields_.originals) embedding.bond_of[original] = *bond++;
    for (std::size_t k = 0; k < crossings_.edges.size(); ++k) {
      embedding.bond_of[crossings_.originals[k]] = static_cast<BondId>(frame.edges.size());
      frame.add(sites[crossings_.edges[k].a], sites[crossings_.edges[k].b], 0);
    }
    const std::size_t first_tie = frame.edges.size();
    for (SiteId copy = 0; copy < copy_count_; ++copy)
      frame.add(sites[network_.site_count + copy], *frame.anchor, 1);
    for (std::size_t k = 0; k < fields_.edges.size(); ++k) {
      if (fields_.edges[k].b < network_.site_count) continue;
      frame.couplings[first_tie + fields_.edges[k].b - network_.site_count] +=
          base::magnitude(network_.couplings[fields_.originals[k]]);
    }
    return embedding;
  }

  const Network& network_;
  std::vector<SiteId> held_;
  std::optional<SiteId> anchor_;
  std::vector<SiteId> node_of_;
  SiteId copy_count_ = 0;  ///< Of the anchor. They are numbered after the network's sites.
  Bonds couplings_;
  Bonds fields_;  ///< Each ends at the anchor, or a copy.
  Bonds crossings_;
};

/// The few spins that have far more bonds than any other.
std::vector<SiteId> crowded_spins(const Network& network) {
  std::vector<double> degrees(network.site_count);
  for (const auto& [a, b] : network.edges) {
    ++degrees[a];
    ++degrees[b];
  }
  if (network.anchor) degrees[*network.anchor] = 0;
  std::vector<SiteId> spins(network.site_count);
  std::iota(spins.begin(), spins.end(), 0);
  const auto end = spins.begin() + std::min<std::ptrdiff_t>(most_in_the_way + 1, network.site_count);
  std::ranges::partial_sort(spins, end, {}, [&](SiteId site) { return std::pair(-degrees[site], site); });
  auto last = end - 1;
  while (last != spins.begin() && degrees[*(last - 1)] < 1.5 * (degrees[*last] + 1)) --last;
  return {spins.begin(), last};
}

}  // namespace

Network bare_frame(const model::Graph& graph) {
  Network frame;
  frame.site_count = graph.site_count();
  for (BondId id = 0; id < graph.bond_count(); ++id) frame.add(graph.bond(id).from, graph.bond(id).to, 0);
  return frame;
}

Spins NearEmbedding::signs(std::uint32_t choice) const {
  Spins all(site_of.size(), 1);
  for (std::size_t k = 0; k < held.size(); ++k) all[held[k]] = (choice >> k & 1U) != 0 ? -1 : 1;
  return all;
}

Network NearEmbedding::fill(const Network& network, std::span<const std::int8_t> signs,
                            Int128& constant) const {
  Network filled = frame;
  constant = frame.strength();
  for (std::size_t bond = 0; bond < bond_of.size(); ++bond) {
    const Int128 coupling =
        network.couplings[bond] * (signs[network.edges[bond].a] * signs[network.edges[bond].b]);
    if (bond_of[bond] == model::no_bond) {
      constant -= coupling;
    } else {
      filled.couplings[bond_of[bond]] += coupling;
    }
  }
  return filled;
}

Spins NearEmbedding::restore(std::span<const std::int8_t> state, std::span<const std::int8_t> signs) const {
  const int mirror = frame.anchor ? state[*frame.anchor] : 1;
  Spins spins(site_of.size());
  for (std::size_t site = 0; site < spins.size(); ++site) {
    spins[site] = static_cast<std::int8_t>(mirror * signs[site] * state[site_of[site]]);
  }
  return spins;
}

std::optional<NearEmbedding> find_near_embedding(const Network& network, const base::Control& control) {
  const bool is_dense = network.edges.size() > (most_in_the_way + 4) * network.site_count;
  if (is_dense || has_many_crossings(network, 2 * most_in_the_way)) return std::nullopt;
  std::optional<NearEmbedding> best = Embedder(network, {}).find(most_in_the_way, control);
  if (best && best->in_the_way() <= 1) return best;
  // A held spin is less trouble than a bond that is left out, since it needs no search.
  std::vector<SiteId> held = crowded_spins(network);
  const auto try_held = [&] {
    auto other = Embedder(network, held).find(best ? best->in_the_way() : most_in_the_way, control);
    if (other) best = std::move(other);
  };
  if (!held.empty()) try_held();
  const std::vector<SiteId> more = Embedder(network, held).far_reaching_spins();
  held.insert(held.end(), more.begin(), more.end());
  if (!more.empty()) try_held();
  return best;
}

}  // namespace kasteleyn::transfer
