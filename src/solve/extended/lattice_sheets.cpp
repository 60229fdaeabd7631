#include "solve/extended/lattice_sheets.hpp"

#include <algorithm>
#include <span>

#include "model/lattice/lattice_graph.hpp"

namespace kasteleyn::solving {
namespace {

/// The smallest rectangle of cells outside which id_in(cell) is none.
template <class IdIn>
Sheet<std::uint32_t> sheet_of(const Lattice& lattice, IdIn id_in) {
  std::vector<std::uint32_t> ids;
  ids.reserve(std::size_t{lattice.width} * lattice.height);
  std::uint32_t left = lattice.width;
  std::uint32_t top = lattice.height;
  std::uint32_t right = 0;
  std::uint32_t bottom = 0;
  for (std::uint32_t y = 0; y < lattice.height; ++y) {
    for (std::uint32_t x = 0; x < lattice.width; ++x) {
      if (ids.emplace_back(id_in(ids.size())) == LatticeSheets::none) continue;
      left = std::min(left, x);
      right = std::max(right, x + 1);
      top = std::min(top, y);
      bottom = y + 1;
    }
  }
  if (bottom == 0) return {};
  Sheet<std::uint32_t> sheet = {{right - left, bottom - top}, {}};
  sheet.values.reserve(sheet.size.area());
  for (std::size_t y = top; y < bottom; ++y) {
    const auto row = std::span(ids).subspan((y * lattice.width) + left, sheet.size.width);
    sheet.values.insert(sheet.values.end(), row.begin(), row.end());
  }
  return sheet;
}

}  // namespace

LatticeSheets::LatticeSheets(const model::Graph& graph, const tjoin::Layout& layout) {
  const Lattice& lattice = *graph.lattice();
  const std::vector<model::BondId> ids = model::bond_ids(lattice);
  const std::size_t per_cell = lattice.cell.bonds.size();
  for (std::size_t bond = 0; bond < per_cell; ++bond)
    bonds.push_back(sheet_of(lattice, [&](std::size_t cell) { return ids[(cell * per_cell) + bond]; }));

  const std::size_t middle = (std::size_t{lattice.height / 2} * lattice.width) + (lattice.width / 2);
  for (std::size_t dart = 0; dart < 2 * per_cell; ++dart) {
    const auto node_in = [&](std::size_t cell) {
      const model::BondId id = ids[(cell * per_cell) + (dart / 2)];
      if (id == model::no_bond) return none;
      const model::Bond& bond = graph.stored_bonds()[id];
      const model::FaceId face = dart % 2 == 0 ? bond.left : bond.right;
      return layout.node_of(face + 1) == layout.node_of(face) + 1 ? layout.node_of(face) : none;
    };
    // All darts of a face lead to the same sheet.
    const auto is_listed = [node = node_in(middle)](const Sheet<tjoin::NodeId>& sheet) {
      return std::ranges::find(sheet.values, node) != sheet.values.end();
    };
    if (node_in(middle) != none && std::ranges::none_of(faces, is_listed))
      faces.push_back(sheet_of(lattice, node_in));
  }
}

}  // namespace kasteleyn::solving
