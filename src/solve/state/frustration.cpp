#include "solve/state/frustration.hpp"

#include <numeric>
#include <variant>

#include "base/arithmetic.hpp"
#include "base/memory.hpp"

namespace kasteleyn::solving {

std::vector<std::uint8_t> frustrated_faces(const model::Graph& graph, const model::Couplings& couplings) {
  std::vector<std::uint8_t> frustrated = base::large_vector<std::uint8_t>(graph.face_count());
  std::visit(
      [&graph, faces = frustrated.data()](const auto& values) {
        graph.for_each_dual_edge(
            0, graph.bond_count(),
            [faces, signs = values.data()](model::BondId id, model::FaceId left, model::FaceId right) {
              const std::uint8_t is_negative = signs[id] < 0 ? 1 : 0;
              faces[left] ^= is_negative;
              faces[right] ^= is_negative;
            });
      },
      couplings);
  return frustrated;
}

std::vector<std::uint8_t> frustrated_plaquettes(const model::Graph& graph,
                                                const model::Couplings& couplings) {
  std::vector<std::uint8_t> odd = frustrated_faces(graph, couplings);
  std::vector<model::FaceId> parent(odd.size());
  std::iota(parent.begin(), parent.end(), 0);
  const auto root_of = [&parent](model::FaceId face) {
    while (parent[face] != face) face = parent[face] = parent[parent[face]];
    return face;
  };
  for (model::BondId id = 0; id < graph.bond_count(); ++id) {
    if (model::coupling_at(couplings, id) != 0) continue;
    const model::FaceId left = root_of(graph.bond(id).left);
    const model::FaceId right = root_of(graph.bond(id).right);
    if (left == right) continue;
    odd[left] ^= odd[right];
    parent[right] = left;
  }
  std::vector<std::uint8_t> frustrated(odd.size());
  for (model::FaceId face = 0; face < odd.size(); ++face) frustrated[face] = odd[root_of(face)];
  return frustrated;
}

Int128 bond_strength(const model::Couplings& couplings, model::BondId bond) {
  return base::magnitude(model::coupling_at(couplings, bond));
}

}  // namespace kasteleyn::solving
