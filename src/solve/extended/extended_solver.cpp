#include "solve/extended/extended_solver.hpp"

#include <algorithm>
#include <mutex>
#include <optional>
#include <stdexcept>
#include <variant>

#include "base/memory.hpp"
#include "solve/extended/coarse_to_fine.hpp"
#include "solve/extended/dual_graph.hpp"
#include "solve/extended/dual_grid.hpp"
#include "solve/extended/proof.hpp"
#include "tjoin/driver/engine.hpp"
#include "tjoin/graph/stored_graph.hpp"
#include "tjoin/regions/dual_tree.hpp"

namespace kasteleyn::solving {
namespace {

using tjoin::Length128;
using tjoin::Outcome;

struct Magnitudes {
  Int128 total = 0;
  Length128 bits = 0;  ///< Their bitwise or, which is below a power of two exactly when all of them are.
};

template <class Coupling>
Magnitudes magnitudes_of(const std::vector<Coupling>& couplings, unsigned threads) {
  Magnitudes all;
  std::mutex mutex;
  base::parallel_blocks(couplings.size(), 1, threads, [&](std::size_t first, std::size_t end) {
    model::SumOf<Coupling> total = 0;
    Coupling bits = 0;
    for (std::size_t bond = first; bond < end; ++bond) {
      const Coupling magnitude = couplings[bond] < 0 ? -couplings[bond] : couplings[bond];
      total += magnitude;
      bits |= magnitude;
    }
    const std::scoped_lock lock(mutex);
    all.total += total;
    all.bits |= static_cast<Length128>(bits);
  });
  return all;
}

/// The dual graph in one of the engine's forms and widths, and the engine for that form.
template <class Graph>
struct DualProblem {
  using Length = typename Graph::Length;
  /// When every other node is a terminal.
  static constexpr std::uint64_t flood_bytes_per_node =
      sizeof(tjoin::Node<Length>) + ((sizeof(tjoin::Growth<Length>) + sizeof(tjoin::Region)) / 2);
  /// A point, at most three quarters of a branch, and the checker's tables.
  static constexpr std::uint64_t proof_bytes_per_node = (2 * (sizeof(std::uint32_t) + sizeof(Length))) + 12;

  Graph graph;
  std::unique_ptr<tjoin::Engine<Graph>> engine = tjoin::Engine<Graph>::create();
};

template <class... Graphs>
using AnyDualProblem = std::variant<DualProblem<Graphs>...>;

}  // namespace

struct ExtendedSolver::Workspace {
  struct Job {
    const model::Couplings& couplings;
    const base::Control& control;
    bool certify;
  };

  std::shared_ptr<const model::Graph> graph;
  std::shared_ptr<const tjoin::Layout> layout;  ///< Of `graph`; made when first needed.
  std::optional<CoarseToFine> coarse_to_fine;   ///< Made with the layout.
  AnyDualProblem<tjoin::GridGraph<std::uint32_t>, tjoin::GridGraph<std::uint64_t>,
                 tjoin::GridGraph<Length128>, tjoin::StoredGraph<std::uint32_t>,
                 tjoin::StoredGraph<std::uint64_t>, tjoin::StoredGraph<Length128>>
      problem;
  std::uint64_t nodes_held = 0;  ///< By the problem.
  model::BondSet broken;         ///< Marks the terminals during a solve.
  Length128 dual_objective = 0;
  bool finished = false;  ///< The last solve.

  /// Only the problem in use keeps its memory.
  template <class Graph>
  DualProblem<Graph>& prepare(std::uint64_t nodes, std::uint64_t graph_bytes_per_node, const Job& job) {
    if (!std::holds_alternative<DualProblem<Graph>>(problem)) {
      problem.emplace<DualProblem<Graph>>();
      nodes_held = 0;
    }
    const std::uint64_t new_nodes = nodes - std::min(nodes, nodes_held);
    base::require_memory((new_nodes * (graph_bytes_per_node + DualProblem<Graph>::flood_bytes_per_node)) +
                             (job.certify ? nodes * DualProblem<Graph>::proof_bytes_per_node : 0),
                         "solving this model");
    nodes_held += new_nodes;
    return std::get<DualProblem<Graph>>(problem);
  }

  template <class Length>
  Outcome solve(const Job& job) {
    return graph->grid() ? solve_grid<Length>(job) : solve_stored<Length>(job);
  }

  template <class Length>
  Outcome solve_grid(const Job& job) {
    const DualGrid dual(*graph->grid());
    using Grid = tjoin::GridGraph<Length>;
    auto& [grid, engine] =
        prepare<Grid>(dual.node_count(), dual.lends<Length>(job.couplings) ? 0 : Grid::bytes_per_node, job);
    broken.resize(std::size_t{2} * dual.node_count());
    dual.build(job.couplings, grid, broken, job.control.threads);
    const Outcome end = find_join(grid, *engine, {}, job.control);
    dual.to_bonds(broken);
    return end;
  }

  template <class Length>
  Outcome solve_stored(const Job& job) {
    if (!layout) {
      layout = dual_layout(*graph);
      coarse_to_fine.emplace(*graph, *layout);
    }
    using Stored = tjoin::StoredGraph<Length>;
    auto& [stored, engine] = prepare<Stored>(layout->node_count(), Stored::bytes_per_node, job);
    stored.reset(layout);
    broken.assign(std::max(stored.node_count(), stored.edge_count()), 0);
    std::visit([&, &target = stored](
                   const auto& couplings) { this->build(std::span(couplings), target, job.control.threads); },
               job.couplings);
    const Outcome end = find_join(stored, *engine, guess_radii<Length>(job), job.control);
    broken.resize(graph->bond_count());
    return end;
  }

  template <class Length>
  std::vector<Length> guess_radii(const Job& job) {
    const std::vector<float> guess = coarse_to_fine->guess(job.couplings, broken, job.control);
    std::vector<Length> radii(guess.size());
    std::ranges::transform(guess, radii.begin(), [](float radius) {
      return std::min(static_cast<Length>(radius), tjoin::length_limit<Length> - 1);
    });
    return radii;
  }

  template <class Coupling, class Length>
  void build(std::span<const Coupling> couplings, tjoin::StoredGraph<Length>& stored, unsigned threads) {
    base::parallel_blocks(graph->face_count(), 1, threads, [&](std::size_t first, std::size_t end) {
      for (auto face = static_cast<model::FaceId>(first); face < end; ++face) {
        bool is_frustrated = false;
        for (tjoin::NodeId node = layout->node_of(face); node < layout->node_of(face + 1); ++node)
          is_frustrated ^= stored.set_lengths_at(node, couplings);
        broken[layout->node_of(face)] = is_frustrated;
      }
    });
  }

  template <class Length>
  [[nodiscard]] tjoin::Certificate dual_solution(const DualProblem<tjoin::GridGraph<Length>>& solved,
                                                 unsigned threads) const {
    const DualGrid dual(*graph->grid());
    return to_certificate(
        solved.engine->flood(), graph->face_count(),
        [&dual](model::FaceId face) { return dual.node_of(face); }, threads);
  }

  template <class Length>
  [[nodiscard]] tjoin::Certificate dual_solution(const DualProblem<tjoin::StoredGraph<Length>>& solved,
                                                 unsigned threads) const {
    return to_certificate(
        solved.engine->flood(), graph->face_count(),
        [this](model::FaceId face) { return layout->node_of(face); }, threads);
  }

  /// Replaces the terminals by the join, or by no edge at all if the solve does not finish.
  template <class Graph>
  Outcome find_join(const Graph& dual, tjoin::Engine<Graph>& engine,
                    std::span<const typename Graph::Length> guess, const base::Control& control) {
    const Outcome end = engine.solve(dual, broken, guess, control);
    dual_objective = engine.dual_objective();
    std::ranges::fill(broken, 0);
    if (end == Outcome::done) engine.write_join(dual, broken, control.threads);
    return end;
  }
};

ExtendedSolver::ExtendedSolver() : workspace_(std::make_unique<Workspace>()) {}
ExtendedSolver::ExtendedSolver(ExtendedSolver&&) noexcept = default;
ExtendedSolver& ExtendedSolver::operator=(ExtendedSolver&&) noexcept = default;
ExtendedSolver::~ExtendedSolver() = default;

void ExtendedSolver::solve(const std::shared_ptr<const model::Graph>& graph,
                           const model::Couplings& couplings, State& state, const base::Control& control,
                           bool certify) {
  Workspace& work = *workspace_;
  work.finished = false;
  if (work.graph != graph) {
    if (!graph->has_faces()) throw std::logic_error("the engine was given a graph without faces");
    work.coarse_to_fine.reset();
    work.graph = graph;
    work.layout = nullptr;
  }
  const Magnitudes magnitudes =
      std::visit([&](const auto& values) { return magnitudes_of(values, control.threads); }, couplings);

  // The narrowest lengths that hold every edge are nearly always enough. The engine says when they are not.
  constexpr double share_of_solving = 0.7;
  const base::Control solving = certify ? base::part_of(control, 0, share_of_solving) : base::Control();
  const Workspace::Job job = {couplings, certify ? solving : control, certify};
  Outcome end = Outcome::out_of_range;
  const auto attempt = [&]<class Length>(Length limit) {
    if (end == Outcome::out_of_range && 2 * magnitudes.bits < limit) end = work.solve<Length>(job);
  };
  attempt(tjoin::length_limit<std::uint32_t>);
  attempt(tjoin::length_limit<std::uint64_t>);
  attempt(tjoin::length_limit<Length128>);
  if (end == Outcome::out_of_range) throw std::logic_error("the frustrated faces could not be paired");

  assign_spins(*graph, couplings, work.broken, state, control.threads);
  state.lower_bound = static_cast<Int128>(work.dual_objective + (work.dual_objective % 2)) - magnitudes.total;
  state.certified_bound.reset();
  if (end != Outcome::done) return;
  if (!state.is_optimal()) throw std::logic_error("the spins miss the dual bound");
  work.finished = true;
  if (certify && check_proof(
                     *graph, couplings, work.broken, [&] { return dual_solution(control.threads); },
                     base::part_of(control, share_of_solving, 1))) {
    state.certified_bound = state.energy;
  }
}

bool ExtendedSolver::has_finished() const {
  return workspace_->finished;
}

tjoin::Certificate ExtendedSolver::dual_solution(unsigned threads) const {
  const Workspace& work = *workspace_;
  if (!work.finished) throw std::logic_error("only a finished solve has a dual solution");
  return std::visit([&](const auto& solved) { return work.dual_solution(solved, threads); }, work.problem);
}

const model::BondSet& ExtendedSolver::broken() const {
  return workspace_->broken;
}

}  // namespace kasteleyn::solving
