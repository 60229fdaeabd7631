#pragma once

#include <optional>
#include <span>

#include "kasteleyn/model.hpp"
#include "model/lattice/recognition.hpp"

namespace kasteleyn::model {

/// Whether a fit wraps both ways, and is too large to be a coincidence.
bool is_credible_torus(const LatticeFit& fit);

/// The best credible torus for edges between the spins of `terms`: `in_order`, which recognise_lattice made
/// of them, or a shuffled square torus, or a lattice numbered by the labels.
std::optional<LatticeFit> find_torus(const Terms& terms, std::span<const Edge> edges,
                                     std::optional<LatticeFit> in_order);

/// Whether terms on the spins 1 to `site_count` - 1 are a torus whose site 0 is vacant, rather than any torus
/// counted from 1 whose last site is vacant, or a planar graph.
bool is_torus_counted_from_zero(std::uint32_t site_count, std::span<const Terms::Term> terms);

/// A quick proof that the edges of a fit are not planar. False says nothing.
bool is_surely_not_planar(const LatticeFit& fit, std::span<const Edge> edges);

}  // namespace kasteleyn::model
