#pragma once

#include "kasteleyn/model.hpp"
#include "model/graph.hpp"

namespace kasteleyn::model {

/// The graph of the couplings among `terms`, in their order. On a torus, further bonds join its pieces into
/// one. Throws InputError for a faulty embedding, and UnsolvableError for a surface beyond the torus.
Graph embedded_graph(const Terms& terms, const Embedding& embedding);

}  // namespace kasteleyn::model
