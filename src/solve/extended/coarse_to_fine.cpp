#include "solve/extended/coarse_to_fine.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <variant>

#include "model/lattice/lattice_graph.hpp"
#include "solve/extended/dual_graph.hpp"
#include "tjoin/driver/engine.hpp"
#include "tjoin/graph/stored_graph.hpp"

namespace kasteleyn::solving {
namespace {

using CoarseGraph = tjoin::StoredGraph<std::uint32_t>;
using Sheets = CoarseToFine::Sheets;

/// Of Moments::deviation. Beyond it the rim forces only a few paths, and deviations no longer scale.
constexpr double widest_deviation = 0.19;
/// Unfrustrated faces screen the rim, which the smaller lattices do not show.
constexpr double least_frustrated_share = 0.95;
/// Below this spread times the side, no path is worth crossing the lattice. Any steeper tilt is then optimal
/// too, and it leaves a margin for the errors of the guess.
constexpr double spread_without_paths = 0.2;
constexpr std::uint32_t shortest_halved_side = 12;
/// The length of a weight of 1 in a coarse graph.
constexpr float coarse_unit = 1 << 24;

/// Of the couplings' magnitudes, without those of missing bonds.
struct Moments {
  double mean = 0;
  double spread = 0;  ///< The standard deviation over the mean.
  /// The size of the deviations that make up the spread, over the mean: 1.73 spreads for a Gaussian, but far
  /// more if only a few couplings stand out.
  double deviation = 0;
};

template <class Coupling>
Moments moments_of(const std::vector<Coupling>& couplings) {
  double count = 0;
  double sum = 0;
  for (const Coupling coupling : couplings) {
    count += coupling != 0 ? 1 : 0;
    sum += std::abs(static_cast<double>(coupling));
  }
  if (count == 0) return {};
  const double mean = sum / count;
  double squares = 0;
  double fourth_powers = 0;
  for (const Coupling coupling : couplings) {
    const double difference = coupling != 0 ? std::abs(static_cast<double>(coupling)) - mean : 0;
    squares += difference * difference;
    fourth_powers += (difference * difference) * (difference * difference);
  }
  if (squares == 0) return {mean, 0, 0};
  return {mean, std::sqrt(squares / count) / mean, std::sqrt(fourth_powers / squares) / mean};
}

/// Paths leave through the light bonds of the rim, so it is their weight that must stay the same while the
/// spread doubles. The best choice was measured: it is lighter where more paths cross.
double light_coupling(const Moments& moments, const Lattice& lattice) {
  const double spreads = std::min(2 + (moments.spread * std::min(lattice.width, lattice.height) / 5), 4.5);
  return moments.mean * (1 - (spreads * moments.spread));
}

/// By how much each magnitude exceeds `light`, times `scale`. A missing bond counts as an average one.
template <class Coupling>
Sheets excesses_of(const std::vector<Coupling>& couplings, const LatticeSheets& places, double mean,
                   double light, double scale) {
  Sheets excesses;
  for (const Sheet<model::BondId>& bonds : places.bonds) {
    Sheet<float>& sheet =
        excesses.emplace_back(Sheet<float>{bonds.size, std::vector<float>(bonds.size.area())});
    std::ranges::transform(bonds.values, sheet.values.begin(), [&](model::BondId bond) {
      const double magnitude = couplings[bond] == 0 ? mean : std::abs(static_cast<double>(couplings[bond]));
      return static_cast<float>((magnitude - light) * scale);
    });
  }
  return excesses;
}

/// Whether no more weights differ from that of the cell before than a rim has. Ties then make a solve quick.
bool is_nearly_regular(const Sheets& excesses) {
  std::size_t steps = 0;
  for (const Sheet<float>& sheet : excesses) {
    for (std::size_t cell = 1; cell < sheet.values.size(); ++cell)
      steps += sheet.values[cell] != sheet.values[cell - 1] ? 1 : 0;
  }
  const SheetSize size = excesses.front().size;
  return steps < 4 * (std::size_t{size.width} + size.height);
}

/// A sample of the excesses keeps their distribution. Its own trend is only noise, so it gets that of them
/// all.
Sheets coarsened(const Sheets& excesses, const LatticeSheets& places, float scale) {
  Sheets coarse;
  for (std::size_t bond = 0; bond < excesses.size(); ++bond) {
    const SheetSize size = places.bonds[bond].size;
    Sheet<float>& sample = coarse.emplace_back(sample_of(excesses[bond], size));
    const Sheet<float> own = trend_of(sample, size);
    const Sheet<float> wanted = trend_of(excesses[bond], size);
    for (std::size_t cell = 0; cell < size.area(); ++cell)
      sample.values[cell] = scale * (sample.values[cell] + wanted.values[cell] - own.values[cell]);
  }
  return coarse;
}

/// The trend of the radii of a smaller lattice, for each node of this one.
template <class Radius>
std::vector<Radius> stretched_to_nodes(const Sheets& radii, const LatticeSheets& places, tjoin::NodeId nodes,
                                       float unit) {
  std::vector<Radius> guess(nodes);
  for (std::size_t face = 0; face < radii.size(); ++face) {
    const Sheet<tjoin::NodeId>& sheet = places.faces[face];
    const Sheet<float> trend = trend_of(radii[face], sheet.size);
    for (std::size_t cell = 0; cell < sheet.size.area(); ++cell) {
      if (sheet.values[cell] == LatticeSheets::none) continue;
      guess[sheet.values[cell]] = static_cast<Radius>(unit * std::clamp(trend.values[cell], 0.0F, 2.0F));
    }
  }
  return guess;
}

/// The optimal radii of a lattice whose faces are all frustrated. Empty if the solve does not finish.
Sheets optimal_radii(const std::shared_ptr<const tjoin::Layout>& layout, const LatticeSheets& places,
                     const Sheets& excesses, const Sheets& coarser_radii, const base::Control& control) {
  CoarseGraph graph;
  graph.reset(layout);
  for (std::size_t bond = 0; bond < excesses.size(); ++bond) {
    for (std::size_t cell = 0; cell < excesses[bond].values.size(); ++cell) {
      const float weight = std::clamp(1 + excesses[bond].values[cell], 0.0F, 3.0F);
      graph.set_length(places.bonds[bond].values[cell],
                       2 * static_cast<std::uint32_t>(weight * coarse_unit / 2));
    }
  }
  std::vector<std::uint8_t> is_terminal(graph.node_count());
  for (const Sheet<tjoin::NodeId>& sheet : places.faces) {
    for (const tjoin::NodeId node : sheet.values) {
      if (node != LatticeSheets::none) is_terminal[node] = 1;
    }
  }
  // The outer face is in no sheet, so some node is left to make their number even.
  if (std::ranges::count(is_terminal, 1) % 2 == 1) *std::ranges::find(is_terminal, 0) = 1;

  std::vector<std::uint32_t> guess;
  if (!coarser_radii.empty())
    guess = stretched_to_nodes<std::uint32_t>(coarser_radii, places, graph.node_count(), coarse_unit);
  const auto engine = tjoin::Engine<CoarseGraph>::create();
  if (engine->solve(graph, is_terminal, guess, control) != tjoin::Outcome::done) return {};

  const tjoin::Flood<std::uint32_t>& flood = engine->flood();
  Sheets radii;
  for (const Sheet<tjoin::NodeId>& sheet : places.faces) {
    radii.push_back({sheet.size, std::vector<float>(sheet.size.area())});
    std::ranges::transform(sheet.values, radii.back().values.begin(), [&flood](tjoin::NodeId node) {
      return node == LatticeSheets::none ? 0 : static_cast<float>(flood.depth(node)) / coarse_unit;
    });
  }
  return radii;
}

}  // namespace

bool CoarseToFine::has_level(std::size_t index) {
  if (levels_.empty()) levels_.push_back({*graph_->lattice(), nullptr, LatticeSheets(*graph_, *layout_)});
  // Only the faces of the sheets are frustrated in a smaller lattice.
  double listed_faces = 0;
  for (const Sheet<tjoin::NodeId>& sheet : levels_[0].sheets.faces)
    listed_faces += static_cast<double>(sheet.size.area());
  if (listed_faces < least_frustrated_share * graph_->face_count()) return false;
  while (levels_.size() <= index) {
    Lattice lattice = levels_.back().lattice;
    if (std::min(lattice.width, lattice.height) < shortest_halved_side) return false;
    // An open side of n cells has n - 1 faces.
    lattice.width = (lattice.width / 2) + (lattice.boundary == Boundary::open ? 1 : 0);
    lattice.height = (lattice.height / 2) + 1;
    const model::Graph graph = model::lattice_graph(lattice);
    const std::shared_ptr<const tjoin::Layout> layout = dual_layout(graph);
    LatticeSheets sheets(graph, *layout);
    const auto is_wide = [](const auto& sheet) { return std::min(sheet.size.width, sheet.size.height) > 2; };
    if (sheets.faces.size() != levels_.front().sheets.faces.size() ||
        !std::ranges::all_of(sheets.faces, is_wide) || !std::ranges::all_of(sheets.bonds, is_wide))
      return false;
    levels_.push_back({lattice, layout, std::move(sheets)});
  }
  return true;
}

std::vector<CoarseToFine::Sheets> CoarseToFine::excesses_by_level(Sheets finest, double deviation,
                                                                  const base::Control& control) {
  const auto area = [this](std::size_t level) {
    return static_cast<double>(levels_[level].sheets.faces.front().size.area());
  };
  std::vector<Sheets> excesses;
  excesses.push_back(std::move(finest));
  for (std::size_t level = 1; deviation < widest_deviation && !control.stopped() && has_level(level);
       ++level) {
    const double scale = std::sqrt(area(level - 1) / area(level));
    excesses.push_back(coarsened(excesses.back(), levels_[level].sheets, static_cast<float>(scale)));
    deviation *= scale;
  }
  return excesses;
}

std::vector<float> CoarseToFine::guess(const model::Couplings& couplings,
                                       std::span<const std::uint8_t> is_terminal,
                                       const base::Control& control) {
  const Lattice* const lattice = graph_->lattice();
  if (lattice == nullptr || graph_->is_torus()) return {};
  const tjoin::NodeId nodes = layout_->node_count();
  const auto terminals = std::accumulate(is_terminal.begin(), is_terminal.begin() + nodes, tjoin::NodeId{0});
  if (terminals < least_frustrated_share * graph_->face_count()) return {};
  const Moments moments = std::visit([](const auto& values) { return moments_of(values); }, couplings);
  if (moments.spread == 0 || moments.deviation >= widest_deviation || control.stopped() || !has_level(1))
    return {};

  const double gain =
      std::max(1.0, spread_without_paths / std::max(lattice->width, lattice->height) / moments.spread);
  const double light = light_coupling(moments, *lattice);
  Sheets finest = std::visit(
      [&](const auto& values) {
        return excesses_of(values, levels_[0].sheets, moments.mean, light, gain / light);
      },
      couplings);
  if (is_nearly_regular(finest)) return {};

  std::vector<Sheets> excesses = excesses_by_level(std::move(finest), gain * moments.deviation, control);
  const base::Control without_progress = {control.threads, control.should_stop, {}};
  Sheets radii;
  for (; excesses.size() > 1; excesses.pop_back()) {
    const Level& level = levels_[excesses.size() - 1];
    radii = optimal_radii(level.layout, level.sheets, excesses.back(), radii, without_progress);
    if (radii.empty()) break;
  }
  if (radii.empty()) return {};
  std::vector<float> guess =
      stretched_to_nodes<float>(radii, levels_[0].sheets, nodes, static_cast<float>(2 * light));
  for (tjoin::NodeId node = 0; node < nodes; ++node) guess[node] *= static_cast<float>(is_terminal[node]);
  return guess;
}

}  // namespace kasteleyn::solving
