#include "tjoin/driver/engine.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <numeric>
#include <stdexcept>
#include <vector>

#include "base/parallel.hpp"
#include "tjoin/driver/schedule.hpp"
#include "tjoin/events/kernels_avx2.hpp"
#include "tjoin/graph/grid_graph.hpp"
#include "tjoin/graph/stored_graph.hpp"
#include "tjoin/join/join_writer.hpp"
#include "tjoin/matching/extrapolation.hpp"
#include "tjoin/matching/forest.hpp"
#include "tjoin/matching/greedy.hpp"
#include "tjoin/matching/rounds.hpp"

namespace kasteleyn::tjoin {
namespace {

/// Runs the passes of the schedule, each strip of a pass on its own thread. The first pass also places the
/// terminals and matches greedily; the roots that one pass leaves unmatched go on to the next,
/// and those of the last to a forest.
template <class Graph, class Kernels>
class StripEngine final : public Engine<Graph> {
 public:
  using Length = typename Graph::Length;

  Outcome solve(const Graph& graph, std::span<const std::uint8_t> is_terminal, std::span<const Length> guess,
                const base::Control& control) override {
    graph_ = &graph;
    control_ = &control;
    is_terminal_ = is_terminal;
    outcome_ = Outcome::done;
    progress_ = 0;
    const NodeId rows = graph.node_count() / graph.row_length();
    flood_.bands = rows < fewest_rows_for_bands ? Bands() : Bands(graph.node_count(), graph.bandwidth());
    plan_passes(flood_.bands, rows, passes_);
    run_passes(guess);
    if (!guess.empty() && outcome_ == Outcome::done && has_many_roots()) run_passes({});
    if (!roots_.empty()) match_in_forest();
    if (graph.node_count() > most_nodes_to_keep_queues) workers_.clear();
    return outcome_;
  }

  void write_join(const Graph& graph, std::span<std::uint8_t> join, unsigned threads) override {
    const RegionId terminals = flood_.regions.size() - 1;
    const std::size_t chunks = (terminals + terminals_per_chunk - 1) / terminals_per_chunk;
    add_workers(std::min<std::size_t>(threads, chunks));
    base::parallel_for(chunks, threads, [&](std::size_t chunk, unsigned worker) {
      const auto first = static_cast<RegionId>(1 + (chunk * terminals_per_chunk));
      const RegionId end = std::min(first + terminals_per_chunk, terminals + 1);
      auto& writer = workers_[worker].writer;
      writer.write(graph, flood_, {first, end}, {join.data(), threads > 1 && chunks > 1});
      if (!writer.lost_pairs().empty()) throw std::logic_error("a matched pair has no tight path");
    });
  }

  [[nodiscard]] Length128 dual_objective() const override { return dual_objective_; }
  [[nodiscard]] const Flood<Length>& flood() const override { return flood_; }

 private:
  using StripRounds = Rounds<Graph, Flood<Length>, Kernels>;
  using WholeForest = Forest<Graph, Flood<Length>, Kernels>;

  static constexpr RegionId terminals_per_chunk = RegionId{1} << 15;
  static constexpr NodeId fewest_rows_for_bands = 24 * Bands::count;
  /// Beyond that, room for the spins matters more than the time to allocate the searches' queues again.
  static constexpr NodeId most_nodes_to_keep_queues = NodeId{1} << 22;
  static constexpr std::int64_t first_forest_scans = 16;  ///< For each node.
  static constexpr unsigned most_restarts = 8;  ///< From an Extrapolation, after an unfinished forest.
  static constexpr double share_of_first_pass = 0.6;

  struct alignas(64) Worker {
    StripRounds rounds;
    JoinWriter<Graph, Flood<Length>, Kernels> writer;
  };

  struct alignas(64) Strip {
    NodeRange nodes;  ///< These two are for the first pass.
    TerminalRange terminals;
    std::vector<Root> left_over;
    Length128 rise = 0;
  };

  void add_workers(std::size_t count) { workers_.resize(std::max(workers_.size(), count)); }

  /// From scratch, or from a guess of the radii.
  void run_passes(std::span<const Length> guess) {
    guess_ = guess;
    dual_objective_ = 0;
    number_terminals();
    for (pass_ = 0; pass_ < passes_.size() && outcome_ == Outcome::done; ++pass_) run_pass(passes_[pass_]);
  }

  /// About as many as a rim leaves without a guess. A guess that does no better may do far worse.
  [[nodiscard]] bool has_many_roots() const {
    constexpr std::uint64_t fewest = 32;
    const std::uint64_t roots = roots_.size();
    return roots >= fewest && 4 * roots * roots > graph_->node_count();
  }

  void number_terminals() {
    const Pass& pass = passes_.front();
    base::parallel_for(pass.strip_count(), control_->threads, [&](std::size_t index, unsigned /*worker*/) {
      const auto start = [&](std::size_t strip) {
        if (strip == pass.strip_count()) return graph_->node_count();
        return strip == 0 ? 0 : flood_.bands.first_node(strip * pass.strip_width);
      };
      const NodeRange nodes = strips_[index].nodes = {start(index), start(index + 1)};
      const auto flags = is_terminal_.subspan(nodes.begin, nodes.end - nodes.begin);
      strips_[index].terminals = {0, std::accumulate(flags.begin(), flags.end(), RegionId{0})};
    });
    RegionId next = 1;
    for (Strip& strip : std::span(strips_).first(pass.strip_count())) {
      strip.terminals = {next, next + strip.terminals.end};
      next = strip.terminals.end;
    }
    flood_.reset(graph_->node_count(), next - 1);
  }

  void run_pass(const Pass& pass) {
    add_workers(std::min(control_->threads, pass.strip_count()));
    base::parallel_for(pass.strip_count(), control_->threads, [&](std::size_t index, unsigned worker) {
      search_strip(pass, static_cast<unsigned>(index), worker);
    });
    roots_.clear();
    for (const Strip& strip : std::span(strips_).first(pass.strip_count())) {
      roots_.insert(roots_.end(), strip.left_over.begin(), strip.left_over.end());
      dual_objective_ += strip.rise;
    }
    std::ranges::sort(roots_, {}, &Root::terminal);
  }

  void search_strip(const Pass& pass, unsigned index, unsigned worker) {
    Strip& strip = strips_[index];
    strip.left_over.clear();
    strip.rise = 0;
    if (outcome_ != Outcome::done) return;
    StripRounds& rounds = workers_[worker].rounds;
    const BandSet bands = pass.bands(index);
    rounds.begin(*graph_, flood_,
                 {.series = static_cast<std::uint32_t>(1 + (pass_ * Bands::count) + index),
                  .bands = bands,
                  .last_round = pass.last_round,
                  .readable = pass_ == 0 ? strip.terminals : flood_.terminals(),
                  .ends_when_crowded = true,
                  .should_stop = [this, worker] { return poll(worker); }});
    if (pass_ == 0) {
      Kernels::compiled([&] {
        place_terminals(strip);
        strip.rise += GreedyStart<Graph, Flood<Length>, Kernels>().run(*graph_, flood_, strip.terminals,
                                                                       bands, rounds.queue(0));
      });
    } else {
      take_roots(pass, index, rounds);
    }
    end_with(rounds.finish(strip.left_over));
    strip.rise += rounds.rise();
    progress_ += (pass_ == 0 ? share_of_first_pass
                             : (1 - share_of_first_pass) / static_cast<double>(passes_.size() - 1)) /
                 pass.strip_count();
  }

  void place_terminals(Strip& strip) {
    const std::uint8_t* const is_terminal = is_terminal_.data();
    RegionId next = strip.terminals.begin;
    for_each_panel_row(*graph_, strip.nodes, [&](NodeRange row) {
      std::array<NodeId, panel_width> found;
      std::uint32_t count = 0;
      for (NodeId node = row.begin; node < row.end; ++node) {
        flood_.nodes.edit(node) = {};
        found[count] = node;
        count += is_terminal[node];
      }
      for (const NodeId node : std::span(found).first(count)) flood_.add_terminal(next++, node);
      if (!guess_.empty()) {
        strip.rise += start_from_guess(*graph_, flood_, {next - count, next}, guess_);
      } else if (3 * count > 2 * (row.end - row.begin)) {
        strip.rise += start_evenly(*graph_, flood_, {next - count, next});
      }
    });
  }

  void take_roots(const Pass& pass, unsigned index, StripRounds& rounds) {
    for (const Root& root : roots_) {
      const NodeId node = flood_.regions[root.terminal].terminal_node;
      if (pass.strip_of(flood_.bands.band_of(node)) != index) continue;
      if (pass.avoids_edges &&
          !is_within(flood_.bands.footprint(node, reach_of(root.round)), pass.bands(index))) {
        strips_[index].left_over.push_back(root);
      } else {
        rounds.queue(root.round).push_back(root.terminal);
      }
    }
  }

  void match_in_forest() {
    if (outcome_ != Outcome::done) return;
    WholeForest forest;
    const std::int64_t nodes = graph_->node_count();
    const Extrapolation trend(flood_);
    unsigned restarts_left = most_restarts;
    std::int64_t scans = first_forest_scans;
    while (is_unfinished_after(forest, {scans * nodes, restarts_left > 0})) {
      if (restarts_left == 0) {
        // Ending a run frees its queue of stale events. The work doubles, so some run gets to the end.
        scans *= 2;
        continue;
      }
      const auto step = trend.step();
      if (step.length > 0) run_passes(trend.radii_after(step.length));
      restarts_left = step.is_last ? 0 : restarts_left - 1;
    }
  }

  bool is_unfinished_after(WholeForest& forest, ForestLimits limits) {
    if (outcome_ != Outcome::done) return false;
    std::vector<RegionId> roots;
    roots.reserve(roots_.size());
    for (const Root& root : roots_) roots.push_back(root.terminal);
    keep_unmatched_owners(flood_, roots);
    const std::function<bool()> should_stop = [this] { return poll(0); };
    end_with(Kernels::compiled([&] { return forest.run(*graph_, flood_, roots, limits, should_stop); }));
    dual_objective_ += forest.rise();
    return outcome_ == Outcome::done && forest.unmatched() > 0;
  }

  /// The first outcome other than done stands.
  void end_with(Outcome outcome) {
    Outcome expected = Outcome::done;
    outcome_.compare_exchange_strong(expected, outcome);
  }

  bool poll(unsigned worker) {
    if (worker == 0 && control_->on_fraction_done)
      control_->on_fraction_done(std::min(progress_.load(), 1.0));
    if (worker == 0 && control_->stopped()) end_with(Outcome::stopped);
    return outcome_ != Outcome::done;
  }

  const Graph* graph_ = nullptr;
  const base::Control* control_ = nullptr;
  std::span<const std::uint8_t> is_terminal_;
  std::span<const Length> guess_;  ///< While the passes run.
  std::vector<Pass> passes_;
  std::size_t pass_ = 0;
  std::atomic<Outcome> outcome_ = Outcome::done;
  std::atomic<double> progress_ = 0;

  Flood<Length> flood_;
  Length128 dual_objective_ = 0;
  std::vector<Root> roots_;  ///< Between passes, in order.
  std::array<Strip, Bands::count> strips_;
  std::vector<Worker> workers_;
};

}  // namespace

template <class Graph>
std::unique_ptr<Engine<Graph>> Engine<Graph>::create() {
  using Length = typename Graph::Length;
  if (base::may_use(FastKernels<Length>::instructions)) {
    return std::make_unique<StripEngine<Graph, FastKernels<Length>>>();
  }
  return std::make_unique<StripEngine<Graph, PortableKernels<Length>>>();
}

template class Engine<GridGraph<std::uint32_t>>;
template class Engine<GridGraph<std::uint64_t>>;
template class Engine<GridGraph<Length128>>;
template class Engine<StoredGraph<std::uint32_t>>;
template class Engine<StoredGraph<std::uint64_t>>;
template class Engine<StoredGraph<Length128>>;

}  // namespace kasteleyn::tjoin
