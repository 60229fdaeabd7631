#include "model/lattice/recognition.hpp"

#include <algorithm>
#include <array>
#include <set>
#include <tuple>

#include "base/memory.hpp"

namespace kasteleyn::model {
namespace {

/// More than any built-in lattice has distinct differences between the numbers of neighbours.
constexpr std::size_t most_differences = 24;
constexpr std::size_t probe_count = 100;

const std::vector<UnitCell>& known_cells() {
  static const std::vector<UnitCell> cells = [] {
    UnitCell other_diagonal = UnitCell::from_name("triangular");
    other_diagonal.y_period.x = -other_diagonal.y_period.x;
    other_diagonal.bonds.back().dx = -1;
    return std::vector{UnitCell::from_name("square"), UnitCell::from_name("triangular"), other_diagonal,
                       UnitCell::from_name("honeycomb"), UnitCell::from_name("kagome")};
  }();
  return cells;
}

struct Slot {
  std::uint32_t index = no_bond;
  Twist seams = 0;
};

/// Finds the bond between two sites of a torus whose bonds reach one cell at most.
class SlotFinder {
 public:
  SlotFinder(const UnitCell& cell, std::uint32_t width, std::uint32_t height)
      : bonds_(cell.bonds),
        sites_(static_cast<std::uint32_t>(cell.sites.size())),
        width_(width),
        height_(height),
        has_axes_(sites_ == 1 && width > 2 && runs(0, 1, 0) && runs(1, 0, 1)) {}

  [[nodiscard]] Slot find(Edge edge) const {
    const SiteId low = std::min(edge.a, edge.b);
    const SiteId high = std::max(edge.a, edge.b);
    const bool down = high - low == width_;
    if (has_axes_ && (down || (high - low == 1 && high % width_ != 0))) {
      return {static_cast<std::uint32_t>((low * bonds_.size()) + (down ? 1 : 0)), 0};
    }
    return search(edge);
  }

 private:
  struct Site {
    std::uint32_t in_cell;
    std::uint32_t cell;
    std::int64_t x;
    std::int64_t y;
  };

  [[nodiscard]] bool runs(std::size_t bond, int dx, int dy) const {
    return bond < bonds_.size() && bonds_[bond].dx == dx && bonds_[bond].dy == dy;
  }

  [[nodiscard]] Slot search(Edge edge) const {
    const Site a = locate(edge.a);
    const Site b = locate(edge.b);
    Slot best;
    improve(a, b, best);
    if (best.index == no_bond || best.seams != 0) improve(b, a, best);
    return best;
  }

  [[nodiscard]] Site locate(SiteId site) const {
    const std::uint32_t cell = sites_ == 1 ? site : site / sites_;
    return {site - (cell * sites_), cell, cell % width_, cell / width_};
  }

  void improve(const Site& from, const Site& to, Slot& best) const {
    for (std::size_t k = 0; k < bonds_.size(); ++k) {
      const UnitCell::Bond& bond = bonds_[k];
      const std::int64_t x_gap = std::abs(from.x + bond.dx - to.x);
      const std::int64_t y_gap = std::abs(from.y + bond.dy - to.y);
      if ((x_gap != 0 && x_gap != width_) || (y_gap != 0 && y_gap != height_)) continue;
      if (bond.from != from.in_cell || bond.to != to.in_cell) continue;
      const auto seams = static_cast<Twist>((x_gap != 0 ? twist_x : 0) | (y_gap != 0 ? twist_y : 0));
      if (best.index == no_bond || seams < best.seams) {
        best = {static_cast<std::uint32_t>((from.cell * bonds_.size()) + k), seams};
      }
    }
  }

  std::span<const UnitCell::Bond> bonds_;
  std::uint32_t sites_;
  std::uint32_t width_;
  std::uint32_t height_;
  bool has_axes_;  ///< A cell is one site, whose first bonds run right and down. Those need no search.
};

std::uint32_t difference(Edge edge) {
  return std::max(edge.a, edge.b) - std::min(edge.a, edge.b);
}

/// An edge for each difference between the numbers of neighbours; none if there are too many for a lattice.
std::vector<Edge> typical_edges(std::span<const Edge> edges, const std::vector<SiteId>& site_of_node) {
  std::vector<Edge> typical;
  std::array<std::uint32_t, 64> recent{};  // A cache of the differences found.
  for (const Edge given : edges) {
    const Edge edge = renumbered(given, site_of_node);
    const std::uint32_t gap = difference(edge);
    std::uint32_t& cached = recent[gap % recent.size()];
    if (cached == gap) continue;
    cached = gap;
    if (std::ranges::find(typical, gap, difference) != typical.end()) continue;
    if (typical.size() == most_differences) return {};
    typical.push_back(edge);
  }
  return typical;
}

struct Shape {
  std::size_t cell = 0;  ///< Among known_cells().
  std::uint32_t width = 0;
  std::uint32_t height = 0;

  [[nodiscard]] auto rank() const {
    const std::size_t bonds = known_cells()[cell].bonds.size() * width * height;
    return std::tuple(bonds, cell, std::max(width, height), height);
  }
};

/// A bond between rows, or round either side, reveals the width to within one cell.
std::vector<Shape> likely_shapes(SiteId site_count, std::span<const Edge> typical) {
  std::vector<Shape> shapes;
  for (std::size_t cell = 0; cell < known_cells().size(); ++cell) {
    const auto sites = static_cast<std::uint32_t>(known_cells()[cell].sites.size());
    const std::uint32_t cells = (site_count + sites - 1) / sites;
    std::set<std::uint32_t> widths = {cells};
    for (const auto [a, b] : typical) {
      const std::uint32_t gap = difference({a / sites, b / sites});
      widths.insert({gap - 1, gap, gap + 1, cells - gap});
    }
    for (const std::uint32_t width : widths) {
      if (width >= 1 && width <= cells) shapes.push_back({cell, width, (cells + width - 1) / width});
    }
  }
  std::ranges::sort(shapes, {}, &Shape::rank);
  return shapes;
}

}  // namespace

std::optional<LatticeFit> fit_lattice(const Lattice& lattice, std::span<const Edge> edges,
                                      std::vector<SiteId> site_of_node) {
  LatticeFit fit;
  fit.lattice = lattice;
  if (fit.slot_count() >= no_bond) return std::nullopt;
  const SlotFinder finder(lattice.cell, lattice.width, lattice.height);
  auto filled = base::large_vector<std::uint8_t>(fit.slot_count());
  fit.slot_of_edge = base::large_vector<std::uint32_t>(edges.size());
  for (std::size_t edge = 0; edge < edges.size(); ++edge) {
    const Slot slot = finder.find(renumbered(edges[edge], site_of_node));
    if (slot.index == no_bond) return std::nullopt;
    fit.slot_of_edge[edge] = slot.index;
    fit.seams |= slot.seams;
    filled[slot.index] = 1;
  }
  fit.filled_slots = static_cast<std::size_t>(std::ranges::count(filled, 1));
  fit.site_of_node = std::move(site_of_node);
  return fit;
}

std::optional<LatticeFit> recognise_lattice(std::uint32_t node_count, std::span<const Edge> edges,
                                            const std::vector<SiteId>& site_of_node) {
  std::vector<Edge> probes = typical_edges(edges, site_of_node);
  if (probes.empty()) return std::nullopt;
  const SiteId site_count = site_of_node.empty() ? node_count : std::ranges::max(site_of_node) + 1;
  const std::vector<Shape> shapes = likely_shapes(site_count, probes);
  for (std::size_t k = 0; k < edges.size(); k += (edges.size() / probe_count) + 1) {
    probes.push_back(renumbered(edges[k], site_of_node));
  }
  for (const auto& [cell, width, height] : shapes) {
    const SlotFinder finder(known_cells()[cell], width, height);
    if (std::ranges::any_of(probes, [&](Edge edge) { return finder.find(edge).index == no_bond; })) continue;
    if (auto fit =
            fit_lattice({known_cells()[cell], width, height, Boundary::periodic}, edges, site_of_node)) {
      return fit;
    }
  }
  return std::nullopt;
}

}  // namespace kasteleyn::model
