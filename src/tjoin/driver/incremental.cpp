#include "tjoin/driver/incremental.hpp"

#include <algorithm>
#include <cassert>
#include <stdexcept>
#include <utility>
#include <vector>

#include "tjoin/debug/invariants.hpp"
#include "tjoin/events/kernels_avx2.hpp"
#include "tjoin/graph/stored_graph.hpp"
#include "tjoin/join/join_writer.hpp"
#include "tjoin/matching/greedy.hpp"
#include "tjoin/matching/rounds.hpp"
#include "tjoin/regions/dual_tree.hpp"

namespace kasteleyn::tjoin {
namespace {

/// A change peels the regions that it disturbs, until the dual solution is feasible again. A longer edge
/// leaves it feasible, but compressed edges that ran through the edge are then too short. The search cannot
/// tell, and its bounds stay true, so such compressed edges are left until one of them is needed for the
/// join.
template <class Length, class Kernels>
class IncrementalEngine final : public Incremental {
 public:
  IncrementalEngine(std::shared_ptr<const Layout> layout, const std::function<Int128(EdgeId)>& weight,
                    std::span<const std::uint8_t> is_terminal) {
    graph_.reset(std::move(layout));
    for (EdgeId edge = 0; edge < graph_.layout().own_edge_count(); ++edge)
      graph_.set_length(edge, to_length(weight(edge)));
    const NodeId nodes = graph_.node_count();
    flood_.reset(nodes, nodes);
    for (NodeId node = 0; node < nodes; ++node) remove_terminal(node);
    for (VertexId vertex = 0; vertex < is_terminal.size(); ++vertex) {
      if (is_terminal[vertex] != 0) add_terminal(graph_.layout().node_of(vertex));
    }
    totals_.roots.clear();
    totals_.dual_objective = start_evenly(graph_, flood_, flood_.terminals());
    totals_.dual_objective += Kernels::compiled([this] {
      return GreedyStart<Graph, UndoableFlood, Kernels>().run(graph_, flood_, flood_.terminals(), all_bands,
                                                              totals_.roots);
    });
  }

  void set_weight(EdgeId edge, Int128 weight, bool in_join) override {
    const auto [a, b] = graph_.layout().slots(edge);
    if (a == Layout::no_slot) return;
    const Length old_length = graph_.length(edge);
    const Length length = to_length(weight);
    if (!saved_.empty()) old_lengths_.emplace_back(edge, old_length);
    graph_.set_length(edge, length);
    if (length < old_length) {
      make_room(a / max_degree, b / max_degree, length);
    } else if (length > old_length && in_join) {
      peel_fully(a / max_degree);
      peel_fully(b / max_degree);
    }
  }

  void toggle_terminal(VertexId vertex) override {
    const NodeId node = graph_.layout().node_of(vertex);
    peel_fully(node);
    if (flood_.nodes[node].owner == no_region) {
      add_terminal(node);
    } else {
      remove_terminal(node);
    }
  }

  bool solve(Int128 cutoff, std::vector<std::uint8_t>& join) override {
    if (cutoff <= 0) return false;
    // A join weighs a whole number, so an odd dual objective counts as the next even one.
    const Length128 budget =
        std::min<Length128>(2 * std::min(cutoff, wide_capacity) - 1, length_limit<Length> / 2);
    for (unsigned repairs = 0;; ++repairs) {
      if (!match_all(budget)) return false;
      if (write_join(join)) return true;
      for (const TerminalPair<Length>& pair : writer_.lost_pairs()) {
        peel_fully(pair.from);
        peel_fully(pair.to);
      }
      // Stale compressed edges can beget others. Starting over ends that for certain.
      if (repairs < repairs_before_starting_over) continue;
      for (NodeId node = 0; node < graph_.node_count(); ++node) peel_fully(node);
    }
  }

  [[nodiscard]] Int128 weight() const override { return static_cast<Int128>(totals_.dual_objective / 2); }

  [[nodiscard]] Certificate certificate() const override {
    return to_certificate(flood_, graph_.layout().vertex_count(),
                          [this](VertexId vertex) { return graph_.layout().node_of(vertex); });
  }

  void checkpoint() override {
    totals_.changed_lengths = old_lengths_.size();
    saved_.push_back(totals_);
    flood_.nodes.checkpoint();
    flood_.growth.checkpoint();
    flood_.regions.checkpoint();
  }

  void undo() override {
    totals_ = std::move(saved_.back());
    saved_.pop_back();
    for (; old_lengths_.size() > totals_.changed_lengths; old_lengths_.pop_back()) {
      graph_.set_length(old_lengths_.back().first, old_lengths_.back().second);
    }
    flood_.nodes.undo();
    flood_.growth.undo();
    flood_.regions.undo();
  }

  [[nodiscard]] std::uint64_t work() const override { return work_; }

  void check_invariants() const override {
    if constexpr (debug_build) {
      tjoin::check_invariants(graph_, flood_,
                              {.dual_objective = totals_.dual_objective, .edges_are_tight = false});
    }
  }

 private:
  using Graph = StoredGraph<Length>;
  using UndoableFlood = Flood<Length, UndoableTable>;

  static constexpr unsigned repairs_before_starting_over = 16;

  /// What a checkpoint saves besides the tables.
  struct Totals {
    std::vector<RegionId> roots;  ///< Has a terminal of every unmatched region, and perhaps others.
    Length128 dual_objective = 0;
    std::size_t changed_lengths = 0;
  };

  static Length to_length(Int128 weight) {
    return weight == removed ? no_edge<Length> : 2 * static_cast<Length>(weight);
  }

  /// Any node may become a terminal, so each has a region set aside, whose area is 0 until then.
  static RegionId terminal_at(NodeId node) { return node + 1; }

  void add_terminal(NodeId node) {
    flood_.add_terminal(terminal_at(node), node);
    totals_.roots.push_back(terminal_at(node));
  }

  void remove_terminal(NodeId node) {
    flood_.nodes.edit(node) = {};
    flood_.growth.edit(terminal_at(node)) = {};
    flood_.regions.edit(terminal_at(node)) = {.terminal_node = node, .area = 0, .search = {}};
  }

  void set_unmatched(RegionId region) {
    flood_.regions.edit(region).mate = {};
    flood_.regions.edit(region).search = {};
    flood_.growth.edit(region).state = GrowthState::unmatched;
  }

  /// Unmatches the region that covers the node, takes its shell away, and opens its cycle if the node is
  /// still covered. What is left unmatched holds the node's source.
  /// Returns whether there may be more to peel.
  bool peel(NodeId node) {
    const RegionId region = flood_.nodes[node].owner;
    const RegionId source = flood_.nodes[node].source;
    if (region == no_region) return false;
    if (const CompressedEdge mate = flood_.regions[region].mate; mate.exists()) {
      set_unmatched(flood_.owner_of(mate.to));
      totals_.roots.push_back(mate.to);
    }
    set_unmatched(region);
    if (totals_.roots.empty() || totals_.roots.back() != source) totals_.roots.push_back(source);

    const Length core_radius = flood_.core_radius(region);
    totals_.dual_objective -= flood_.radius(region, 0) - core_radius;
    flood_.set_radius(region, core_radius);
    while (flood_.has_shell(region)) flood_.uncover_top(region);
    if (flood_.nodes[node].owner == no_region || !flood_.is_blossom(region)) return false;

    flood_.growth.edit(region).state = GrowthState::frozen;
    open_cycle(flood_, region, cycle_);
    const RegionId base = flood_.nodes[node].owner;
    pair_up(cycle_, index_in(cycle_, base), cycle_.size() - 1,
            [this](RegionId a, RegionId b, CompressedEdge edge) { flood_.match(a, b, edge); });
    set_unmatched(base);
    return true;
  }

  /// Leaves the node uncovered, or an unmatched terminal of radius 0.
  void peel_fully(NodeId node) {
    while (peel(node)) {
    }
  }

  /// Peels until the edge between these nodes may have this length.
  void make_room(NodeId a, NodeId b, Length length) {
    while (true) {
      if (flood_.depth(a) < flood_.depth(b)) std::swap(a, b);
      const bool same_source = flood_.nodes[a].source == flood_.nodes[b].source;
      if ((same_source ? flood_.depth(a) - flood_.depth(b) : flood_.depth(a) + flood_.depth(b)) <= length)
        return;
      peel(a);
    }
  }

  bool match_all(Length128 budget) {
    if (totals_.dual_objective >= budget) return false;
    std::vector<RegionId>& roots = totals_.roots;
    keep_unmatched_owners(flood_, roots);

    rounds_.begin(
        graph_, flood_,
        {.series = ++series_, .readable = {}, .budget = budget - totals_.dual_objective, .should_stop = {}});
    rounds_.queue(0).swap(roots);
    std::vector<Root> left_over;
    const Outcome outcome = rounds_.finish(left_over);
    for (const Root& root : left_over) roots.push_back(root.terminal);
    totals_.dual_objective += rounds_.rise();
    work_ += rounds_.work();
    if (outcome == Outcome::out_of_range) throw std::logic_error("a re-solve left the range of its lengths");
    return outcome == Outcome::done;
  }

  /// False if some pairs have no tight path any more.
  bool write_join(std::vector<std::uint8_t>& join) {
    work_ += graph_.node_count() / 2;
    join.assign(graph_.edge_count(), 0);
    writer_.write(graph_, flood_, flood_.terminals(), {join.data(), false});
    join.resize(graph_.layout().own_edge_count());
    return writer_.lost_pairs().empty();
  }

  Graph graph_;
  UndoableFlood flood_;
  Totals totals_;
  std::vector<Totals> saved_;
  std::vector<std::pair<EdgeId, Length>> old_lengths_;

  std::uint64_t work_ = 0;
  std::uint32_t series_ = 0;
  Rounds<Graph, UndoableFlood, Kernels> rounds_;
  JoinWriter<Graph, UndoableFlood, Kernels> writer_;
  std::vector<BlossomChild> cycle_;
};

/// A join's length is then below half of length_limit.
template <class Length>
constexpr Int128 capacity_of = length_limit<Length> / 4;
static_assert(capacity_of<Length128> == Incremental::wide_capacity);

}  // namespace

Int128 Incremental::capacity_for(Int128 total) {
  if (total < capacity_of<std::uint32_t>) return capacity_of<std::uint32_t>;
  return total < capacity_of<std::uint64_t> ? capacity_of<std::uint64_t> : wide_capacity;
}

std::unique_ptr<Incremental> Incremental::create(std::shared_ptr<const Layout> layout,
                                                 const std::function<Int128(EdgeId)>& weight,
                                                 std::span<const std::uint8_t> is_terminal, Int128 capacity) {
  const auto make = [&]<class Length, class Kernels>(Length, Kernels) -> std::unique_ptr<Incremental> {
    return std::make_unique<IncrementalEngine<Length, Kernels>>(std::move(layout), weight, is_terminal);
  };
  const auto make_fastest = [&]<class Length>(Length width) {
    return base::may_use(FastKernels<Length>::instructions) ? make(width, FastKernels<Length>{})
                                                            : make(width, PortableKernels<Length>{});
  };
  if (capacity == capacity_of<std::uint32_t>) return make_fastest(std::uint32_t{});
  if (capacity == capacity_of<std::uint64_t>) return make_fastest(std::uint64_t{});
  assert(capacity == wide_capacity);
  // Wide re-solves are too rare to be worth compiling twice.
  return make(Length128{}, PortableKernels<Length128>{});
}

}  // namespace kasteleyn::tjoin
