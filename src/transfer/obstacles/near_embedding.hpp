#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "base/control.hpp"
#include "model/graph.hpp"
#include "transfer/network.hpp"

namespace kasteleyn::transfer {

/// The most spins and bonds that may be in the way of an embedding.
constexpr std::size_t most_in_the_way = 16;

/// A network in the plane or on the torus, but for a few spins and bonds in the way.
///
/// Held spins are merged into the anchor, once for each choice of their values. The anchor gets a copy in
/// each face that it has bonds to, and a bond that no ground state breaks ties the copies together. These
/// ties, and the bonds that would cross others, are left out of the graph.
struct NearEmbedding {
  std::shared_ptr<const model::Graph> graph;
  /// On the graph's sites: first the graph's bonds, and then those that are left out. Only ties have
  /// couplings.
  Network frame;
  std::size_t tie_count = 0;  ///< They come last.
  std::vector<SiteId> held;
  std::vector<SiteId> site_of;  ///< For each site of the network.
  std::vector<BondId> bond_of;  ///< For each of its bonds; no_bond between two held spins.

  [[nodiscard]] std::size_t left_out_count() const { return frame.edges.size() - graph->bond_count(); }
  [[nodiscard]] std::size_t in_the_way() const { return held.size() + left_out_count(); }
  [[nodiscard]] std::uint32_t choice_count() const { return 1U << held.size(); }

  /// For each site of the network, -1 if this choice holds it against the anchor, else 1.
  [[nodiscard]] Spins signs(std::uint32_t choice) const;

  /// The frame with the network's couplings. In a state that keeps the ties, the network's energy is that of
  /// the result plus `constant`.
  [[nodiscard]] Network fill(const Network& network, std::span<const std::int8_t> signs,
                             Int128& constant) const;

  /// The network's state from the frame's.
  [[nodiscard]] Spins restore(std::span<const std::int8_t> state, std::span<const std::int8_t> signs) const;
};

/// The graph's bonds, without couplings.
Network bare_frame(const model::Graph& graph);

/// For a connected network without loops. None if more than most_in_the_way seem to be in the way. Throws
/// Stopped.
std::optional<NearEmbedding> find_near_embedding(const Network& network, const base::Control& control = {});

}  // namespace kasteleyn::transfer
