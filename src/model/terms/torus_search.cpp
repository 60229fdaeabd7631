#include "model/terms/torus_search.hpp"

#include <algorithm>
#include <charconv>

#include "model/embedding/planarity.hpp"

namespace kasteleyn::model {
namespace {

constexpr std::size_t smallest_torus = 9;
/// Labels with larger gaps than this on average are no site numbers.
constexpr std::uint64_t widest_spacing = 4;

/// The label of each spin as a number; empty unless they are small, distinct whole numbers.
std::vector<SiteId> label_numbers(const Terms& terms) {
  const std::uint64_t limit = std::min(widest_spacing * terms.spin_count, max_spin_count);
  std::vector<SiteId> numbers(terms.spin_count);
  if (terms.labels.empty()) {
    if (terms.first_label < 0 || static_cast<std::uint64_t>(terms.first_label) >= limit) return {};
    std::iota(numbers.begin(), numbers.end(), static_cast<SiteId>(terms.first_label));
    return numbers;
  }
  std::vector<bool> used(limit);
  for (std::uint32_t spin = 0; spin < terms.spin_count; ++spin) {
    const std::string& label = terms.labels[spin];
    SiteId& number = numbers[spin];
    const auto [end, error] = std::from_chars(label.data(), label.data() + label.size(), number);
    if (error != std::errc{} || end != label.data() + label.size() || number >= limit || used[number]) {
      return {};
    }
    used[number] = true;
  }
  return numbers;
}

/// Whether a fit is a credible torus, with fewer bonds than the best so far. A lattice whose numbers are off
/// by one can fit into a denser one, which has other seams.
bool improves(const std::optional<LatticeFit>& fit, const std::optional<LatticeFit>& best) {
  if (!fit || !is_credible_torus(*fit)) return false;
  return !best || !is_credible_torus(*best) || fit->slot_count() < best->slot_count();
}

/// Covers labels in any order, and spins that are missing because they have no bond.
std::optional<LatticeFit> fit_by_labels(const Terms& terms, std::span<const Edge> edges) {
  const std::vector<SiteId> numbers = label_numbers(terms);
  std::optional<LatticeFit> best;
  for (const SiteId first : {1U, 0U}) {
    const bool is_order_of_spins = terms.labels.empty() && terms.first_label == first;
    if (numbers.empty() || is_order_of_spins || std::ranges::min(numbers) < first) continue;
    std::vector<SiteId> sites = numbers;
    for (SiteId& site : sites) site -= first;
    auto fit = recognise_lattice(terms.spin_count, edges, sites);
    if (improves(fit, best)) best = std::move(fit);
  }
  return best;
}

}  // namespace

bool is_credible_torus(const LatticeFit& fit) {
  return fit.seams == (twist_x | twist_y) && fit.site_count() >= smallest_torus &&
         std::min(fit.lattice.width, fit.lattice.height) >= 2;
}

std::optional<LatticeFit> find_torus(const Terms& terms, std::span<const Edge> edges,
                                     std::optional<LatticeFit> in_order) {
  if (in_order && !is_credible_torus(*in_order)) in_order.reset();
  if (in_order && in_order->is_complete() && terms.labels.empty()) return in_order;
  std::optional<LatticeFit> best = std::move(in_order);
  // Labels that are given say where x and y run, so they come before the order of the spins.
  auto by_labels = fit_by_labels(terms, edges);
  if (by_labels && (!terms.labels.empty() || improves(by_labels, best))) best = std::move(by_labels);
  if (best && best->is_complete()) return best;
  auto shuffled = recognise_shuffled_torus(terms.spin_count, edges);
  return shuffled ? std::move(shuffled) : std::move(best);
}

bool is_torus_counted_from_zero(std::uint32_t site_count, std::span<const Terms::Term> terms) {
  std::vector<Edge> edges;
  for (const auto& [i, j, value] : terms) {
    if (i != j) edges.push_back({i, j});
  }
  const std::optional<LatticeFit> from_zero = recognise_lattice(site_count, edges);
  if (!improves(from_zero, std::nullopt) || from_zero->site_count() != site_count) return false;
  if (!is_surely_not_planar(*from_zero, edges) &&
      std::holds_alternative<Graph>(embed_in_plane(SimpleGraph(site_count, edges)))) {
    return false;
  }
  for (Edge& edge : edges) edge = {edge.a - 1, edge.b - 1};
  return improves(from_zero, recognise_lattice(site_count, edges));
}

bool is_surely_not_planar(const LatticeFit& fit, std::span<const Edge> edges) {
  const std::uint32_t width = fit.lattice.width;
  const std::uint32_t height = fit.lattice.height;
  if (std::min(width, height) < 3) return false;
  if (fit.is_complete()) return true;
  // Contracting the edges within each of 3 x 3 blocks leaves a small minor, which is planar if the graph is.
  std::vector<std::uint8_t> block_of_site;
  block_of_site.reserve(fit.site_count());
  for (std::uint64_t y = 0; y < height; ++y) {
    for (std::uint64_t x = 0; x < width; ++x) {
      const auto block = static_cast<std::uint8_t>((3 * (3 * y / height)) + (3 * x / width));
      for (std::size_t k = 0; k < fit.lattice.cell.sites.size(); ++k) block_of_site.push_back(block);
    }
  }
  const auto site_count = static_cast<SiteId>(block_of_site.size());
  Pieces pieces(site_count);
  std::vector<Edge> minor;
  for (const Edge edge : edges) {
    const auto [a, b] = renumbered(edge, fit.site_of_node);
    if (block_of_site[a] == block_of_site[b]) {
      pieces.join(a, b);
    } else {
      minor.push_back({a, b});
    }
  }
  for (Edge& edge : minor) edge = {pieces.find(edge.a), pieces.find(edge.b)};
  return std::holds_alternative<Obstruction>(embed_in_plane(SimpleGraph(site_count, minor)));
}

}  // namespace kasteleyn::model
