#include "transfer/order/order.hpp"

#include <algorithm>
#include <array>
#include <bitset>
#include <cmath>
#include <iterator>
#include <limits>
#include <numeric>
#include <random>

#include "transfer/order/elimination_tree.hpp"
#include "transfer/order/heuristics.hpp"
#include "transfer/order/shrinking_graph.hpp"

namespace kasteleyn::transfer {
namespace {

constexpr double endless_work = std::numeric_limits<double>::infinity();

// Effort is counted in edges looked at, each of which takes as long as some twenty entries of a table.
constexpr double entries_per_effort = 20;
constexpr double effort_per_work = 0.001;
constexpr double most_effort = 1e7;
/// More trials do not bring an order down from this width to a usable one.
constexpr unsigned hopeless_width = 3 * max_width;

/// A wide table costs memory as well as work.
double cost_of(const Order& order) {
  return order.work + std::ldexp(32.0, static_cast<int>(order.width));
}

/// Whether the piece, contracted to a few regions, is so dense that no order can be narrow enough.
bool has_dense_minor(const Piece& piece) {
  constexpr SiteId region_count = 256;
  std::vector<SiteId> seeds(region_count);
  std::vector<SiteId> regions(piece.size, no_site);
  for (SiteId k = 0; k < region_count; ++k) regions[seeds[k] = k * (piece.size / region_count)] = k;
  std::vector<std::bitset<region_count>> adjacent(region_count);
  for (const SiteId site : Layers(piece, seeds).sites) {
    for (const auto& entry : piece.graph.at(site)) {
      SiteId& region = regions[entry.neighbour];
      if (region == no_site) region = regions[site];
      if (region != regions[site]) adjacent[regions[site]].set(region);
    }
  }
  // A graph has at most its width times as many edges as sites, and so has each of its minors.
  std::size_t ends = 0;
  for (const auto& row : adjacent) ends += row.count();
  return ends > 2 * std::size_t{max_width} * region_count;
}

/// Tries orders on one piece, and keeps the cheapest.
class Contest {
 public:
  Contest(const Piece& piece, double budget) : piece_(piece), budget_(budget) {
    best_.width = piece.size - 1;
    best_.work = endless_work;
  }

  Order run() && {
    std::vector<SiteId> as_numbered(piece_.size);
    std::iota(as_numbered.begin(), as_numbered.end(), 0);
    enter(std::move(as_numbered));
    if (wants_more()) enter_sweeps(0, 0);
    if (wants_more() && !is_plainly_wide()) enter_min_fill(0);
    unsigned last_gain = 0;
    const auto patience = static_cast<unsigned>(12 + (100'000 / pass_effort()));
    for (unsigned round = 1; wants_more() && is_promising() && round < 2 * last_gain + patience; ++round) {
      const double before = cost_of(best_);
      enter_sweeps(static_cast<SiteId>(random_() % piece_.size), round);
      if (round % 2 == 1 && min_fill_is_close_) enter_min_fill(round);
      if (cost_of(best_) < 0.9 * before) last_gain = round;
    }
    return std::move(best_);
  }

 private:
  [[nodiscard]] double pass_effort() const { return 4 * static_cast<double>(piece_.edges.size()) + 50; }

  [[nodiscard]] bool wants_more() const { return spent_ + pass_effort() < effort_per_work * best_.work; }

  [[nodiscard]] bool is_promising() const { return best_.width < hopeless_width && spent_ < budget_; }

  /// A wider order than this would not win.
  [[nodiscard]] unsigned limit() const { return best_.width + 2; }

  void enter(std::vector<SiteId> sites) {
    const EliminationTree tree(piece_.graph, piece_.size, sites);
    spent_ += pass_effort();
    Order order{.sites = std::move(sites), .width = tree.width, .work = tree.work};
    if (cost_of(order) < cost_of(best_)) best_ = std::move(order);
  }

  void enter_sweep(SiteId start, std::span<const std::int32_t> heights, std::int32_t caution) {
    spent_ += pass_effort();
    std::optional<Sweep> found = sweep(piece_, start, heights, caution, limit());
    if (!found) return;
    if (!best_.is_usable()) best_.width = std::min(best_.width, std::max(found->width, max_width + 1));
    if (found->width < hopeless_width) enter(std::move(found->sites));
  }

  /// Sweeps from a corner that is far from `origin`. Distances from one site suit a square lattice, and those
  /// from a whole side suit one with diagonals.
  void enter_sweeps(SiteId origin, unsigned round) {
    constexpr std::array<std::int32_t, 3> cautions = {1000, 1, 2};
    const std::int32_t caution = cautions[round % cautions.size()];
    const Layers from_origin(piece_, std::array{origin});
    const SiteId start = from_origin.far_corner(piece_);
    const Layers from_start(piece_, std::array{start});
    spent_ += pass_effort();
    enter_sweep(start, from_start.distances, caution);
    if (!wants_more() || !is_promising()) return;
    enter_sweep(start, Layers(piece_, from_origin.last_layer()).distances, caution);
    std::vector<std::int32_t> towards = from_origin.distances;
    for (std::int32_t& height : towards) height = -height;
    enter_sweep(start, towards, caution);
  }

  void enter_min_fill(unsigned round) {
    std::vector<std::int32_t> ranks(piece_.size);
    if (round % 4 == 3) {
      ranks = Layers(piece_, std::array{static_cast<SiteId>(random_() % piece_.size)}).distances;
    } else if (round > 0) {
      for (std::int32_t& rank : ranks) rank = static_cast<std::int32_t>(random_() % piece_.size);
    }
    const double allowed = std::min(budget_ + (5 * pass_effort()), 20 * effort_per_work * best_.work);
    double effort = allowed;
    std::optional<std::vector<SiteId>> found =
        min_fill(piece_, ranks, std::min(limit() + 2, max_width), effort);
    spent_ += allowed - effort;
    if (found) enter(std::move(*found));
    min_fill_is_close_ = min_fill_is_close_ && (found || round < 8);
  }

  /// Whether a large graph is too wide even in outline or in a small part, which is quick to find out.
  [[nodiscard]] bool is_plainly_wide() const {
    constexpr SiteId patch_size = 8000;
    if (piece_.size < 4 * patch_size || best_.is_usable()) return false;
    if (has_dense_minor(piece_)) return true;
    const Layers layers(piece_, std::array{piece_.size / 2});
    std::vector<SiteId> number(piece_.size, no_site);
    for (SiteId k = 0; k < patch_size; ++k) number[layers.sites[k]] = k;
    std::vector<Edge> edges;
    for (const auto& [a, b] : piece_.edges) {
      if (number[a] != no_site && number[b] != no_site) edges.push_back({number[a], number[b]});
    }
    double effort = most_effort;
    return !min_fill({patch_size, std::move(edges)}, std::vector<std::int32_t>(patch_size), max_width,
                     effort);
  }

  const Piece& piece_;
  double budget_;  ///< No further round of trials starts after this effort.
  Order best_;
  double spent_ = 0;
  bool min_fill_is_close_ = true;
  std::minstd_rand random_;
};

/// Sums over chains and trees first, which never widens an order. Returns the edges that are left.
std::vector<Edge> peel(const Network& network, std::vector<SiteId>& order) {
  ShrinkingGraph graph(network.site_count, network.edges.size());
  for (const auto& [a, b] : network.edges) {
    if (a != b && a != network.anchor && b != network.anchor) graph.connect(a, b);
  }
  std::vector<SiteId> waiting;
  std::vector<ShrinkingGraph::Entry> scope;
  for (SiteId first = 0; first < network.site_count; ++first) {
    if (first != network.anchor) waiting.push_back(first);
    while (!waiting.empty()) {
      const SiteId site = waiting.back();
      waiting.pop_back();
      if (!graph.has(site) || graph.degree(site) > 2) continue;
      graph.remove(site, scope);
      order.push_back(site);
      if (scope.size() == 2) graph.connect(scope[0].neighbour, scope[1].neighbour);
      for (const auto& entry : scope) waiting.push_back(entry.neighbour);
    }
  }
  std::vector<Edge> left;
  for (BondId id = 0; id < graph.edge_count(); ++id) {
    if (graph.has(graph.edge(id).a) && graph.has(graph.edge(id).b)) left.push_back(graph.edge(id));
  }
  return left;
}

/// The few sites that are coupled to a large share of all, and would make every distance short.
std::vector<SiteId> find_hubs(SiteId site_count, std::span<const Edge> edges) {
  std::vector<std::uint32_t> degrees(site_count);
  for (const auto& [a, b] : edges) {
    ++degrees[a];
    ++degrees[b];
  }
  const auto coupled = static_cast<std::size_t>(site_count - std::ranges::count(degrees, 0U));
  std::vector<SiteId> hubs;
  for (SiteId site = 0; site < site_count; ++site) {
    if (degrees[site] > std::max<std::size_t>(max_width, coupled / 64)) hubs.push_back(site);
  }
  if (hubs.size() > max_width / 2) hubs.clear();
  return hubs;
}

/// Appends the sites that are not placed yet, piece by piece. Returns the width of a piece that is too wide.
std::optional<unsigned> order_pieces(std::span<const Edge> edges, std::span<const std::uint8_t> is_placed,
                                     double budget, std::vector<SiteId>& order) {
  const auto site_count = static_cast<SiteId>(is_placed.size());
  model::Pieces pieces(site_count);
  for (const auto& [a, b] : edges) pieces.join(a, b);
  std::vector<std::vector<SiteId>> members;
  std::vector<std::uint32_t> piece_of(site_count);
  std::vector<SiteId> number(site_count);
  for (SiteId site = 0; site < site_count; ++site) {
    if (is_placed[site] != 0) continue;
    const SiteId root = pieces.find(site);
    piece_of[site] = root == site ? static_cast<std::uint32_t>(members.size()) : piece_of[root];
    if (root == site) members.emplace_back();
    number[site] = static_cast<SiteId>(members[piece_of[site]].size());
    members[piece_of[site]].push_back(site);
  }
  std::vector<std::vector<Edge>> edges_of(members.size());
  for (const auto& [a, b] : edges) edges_of[piece_of[a]].push_back({number[a], number[b]});
  for (std::size_t k = 0; k < members.size(); ++k) {
    const Piece piece(static_cast<SiteId>(members[k].size()), std::move(edges_of[k]));
    const Order found = Contest(piece, budget).run();
    if (!found.is_usable()) return found.width;
    for (const SiteId site : found.sites) order.push_back(members[k][site]);
  }
  return std::nullopt;
}

/// Goes on from the sites that were peeled, and ends with the hubs.
Order complete(const Network& network, std::vector<SiteId> sites, std::span<const Edge> edges,
               std::span<const SiteId> hubs, double budget) {
  std::vector<std::uint8_t> is_placed(network.site_count);
  for (const SiteId site : sites) is_placed[site] = 1;
  for (const SiteId site : hubs) is_placed[site] = 1;
  if (network.anchor) is_placed[*network.anchor] = 1;
  if (const auto width = order_pieces(edges, is_placed, budget, sites)) {
    return {.sites = {}, .width = *width + static_cast<unsigned>(hubs.size()), .work = endless_work};
  }
  sites.insert(sites.end(), hubs.begin(), hubs.end());
  const SiteId held = network.anchor ? *network.anchor : sites.back();
  if (!network.anchor) sites.pop_back();
  const EliminationTree tree({network.site_count, network.edges}, network.site_count, sites);
  return {held, std::move(sites), tree.width, tree.work};
}

}  // namespace

Order find_order(const Network& network, double useful_work) {
  const double budget = std::min(most_effort, useful_work / entries_per_effort);
  std::vector<SiteId> peeled;
  const std::vector<Edge> edges = peel(network, peeled);
  const std::vector<SiteId> hubs = find_hubs(network.site_count, edges);
  if (hubs.empty()) return complete(network, std::move(peeled), edges, {}, budget);
  std::vector<Edge> others;
  std::ranges::copy_if(edges, std::back_inserter(others), [&](const Edge& edge) {
    return !std::ranges::binary_search(hubs, edge.a) && !std::ranges::binary_search(hubs, edge.b);
  });
  Order hubs_last = complete(network, peeled, others, hubs, budget);
  if (hubs_last.width > hopeless_width) return hubs_last;
  Order plain = complete(network, std::move(peeled), edges, {}, budget);
  return cost_of(plain) < cost_of(hubs_last) ? std::move(plain) : std::move(hubs_last);
}

}  // namespace kasteleyn::transfer
