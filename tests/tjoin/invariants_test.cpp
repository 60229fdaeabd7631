#include "tjoin/debug/invariants.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <functional>
#include <numeric>

#include "support/effort.hpp"
#include "tjoin/graph/stored_graph.hpp"
#include "tjoin/matching/extrapolation.hpp"
#include "tjoin/matching/forest.hpp"
#include "tjoin/matching/greedy.hpp"
#include "tjoin/matching/rounds.hpp"
#include "tjoin/matching/search.hpp"
#include "tjoin/problems.hpp"

namespace kasteleyn::tjoin {
namespace {

/// The engine's steps one at a time, with a check of every invariant after each.
class CheckedSteps {
 public:
  using Length = std::uint64_t;
  using Graph = StoredGraph<Length>;

  explicit CheckedSteps(const Problem& problem) {
    graph.reset(problem.layout());
    for (EdgeId id = 0; id < problem.edges.size(); ++id) graph.set_length(id, 2 * problem.weights[id]);
    flood.reset(graph.node_count(), std::ranges::count(problem.is_terminal, 1));
    for (NodeId node = 0; node < graph.node_count(); ++node) flood.nodes.edit(node) = {};
    RegionId next = 1;
    for (VertexId vertex = 0; vertex < problem.is_terminal.size(); ++vertex) {
      if (problem.is_terminal[vertex]) flood.add_terminal(next++, graph.layout().node_of(vertex));
    }
    check();
  }

  void check() const { check_invariants(graph, flood, {.dual_objective = dual_objective}); }

  void start(bool evenly, bool greedily) {
    std::vector<RegionId> unmatched;
    if (evenly) dual_objective += start_evenly(graph, flood, flood.terminals());
    check();
    if (greedily)
      dual_objective += GreedyStart<Graph, Flood<Length>, Kernels>().run(graph, flood, flood.terminals(),
                                                                         all_bands, unmatched);
    check();
  }

  SearchEnd search(RegionId root, std::int64_t work) {
    const auto after_event = [&](const auto& queue) {
      EXPECT_TRUE(queue.is_consistent());
      check_invariants(
          graph, flood,
          {.dual_objective = dual_objective + queue.now(), .in_search = true, .now = queue.now()});
    };
    const auto result = search_.run(graph, flood, root,
                                    {work, all_bands, length_limit<Length>, {1, ++searches_}}, after_event);
    dual_objective += result.duration;
    check();
    return result.end;
  }

  /// With a cap on work that doubles, so that many searches are cut short.
  void match_all() {
    for (std::int64_t work = 2; search_from_each_root(work); work *= 2) {
    }
  }

  void match_all_in_forests() {
    Forest<Graph, Flood<Length>, Kernels> forest;
    const auto after_event = [&](const auto& queue) {
      EXPECT_TRUE(queue.is_consistent());
      check_invariants(graph, flood,
                       {.dual_objective = dual_objective + forest.rise(),
                        .in_search = true,
                        .in_forest = true,
                        .now = queue.now()});
    };
    std::vector<RegionId> roots(flood.regions.size() - 1);
    std::iota(roots.begin(), roots.end(), 1);
    for (std::int64_t work = 8; keep_unmatched_owners(flood, roots), !roots.empty(); work *= 4) {
      ASSERT_EQ(forest.run(graph, flood, roots, {work}, {}, after_event), Outcome::done);
      dual_objective += forest.rise();
      check();
    }
  }

  /// With a check at the end alone. All terminals must be unmatched.
  void match_all_in_one_forest(std::int64_t work) {
    std::vector<RegionId> roots(flood.regions.size() - 1);
    std::iota(roots.begin(), roots.end(), 1);
    Forest<Graph, Flood<Length>, Kernels> forest;
    ASSERT_EQ(forest.run(graph, flood, roots, {work}, {}), Outcome::done);
    ASSERT_EQ(forest.unmatched(), 0U);
    dual_objective += forest.rise();
    check();
  }

  Graph graph;
  Flood<Length> flood;
  Length128 dual_objective = 0;

 private:
  using Kernels = PortableKernels<Length>;

  bool search_from_each_root(std::int64_t work) {
    bool searched = false;
    for (RegionId root = 1; root < flood.regions.size(); ++root) {
      if (flood.state(root) != GrowthState::unmatched) continue;
      search(root, work);
      searched = true;
    }
    return searched;
  }

  Search<Graph, Flood<Length>, Kernels> search_;
  std::uint32_t searches_ = 0;
};

TEST(Invariants, HoldAfterEveryEventOfEverySearchAndForest) {
  support::Random random(1);
  for (unsigned trial = 0; trial < support::trials(800); ++trial) {
    const std::uint32_t vertices = support::random_between(2, trial % 16 == 15 ? 120 : 11, random);
    const Problem problem =
        random_problem(vertices, 2 * vertices, 12, support::all_weights[trial % 5], random);
    CheckedSteps steps(problem);
    steps.start(trial % 3 == 0, trial % 2 == 0);
    ASSERT_NO_THROW(trial % 7 < 3 ? steps.match_all_in_forests() : steps.match_all()) << trial;
    if (vertices > 11) continue;
    ASSERT_TRUE(steps.dual_objective == 2 * static_cast<Length128>(enumerate_joins(problem).value()))
        << trial;
  }
}

TEST(Invariants, HoldFromAnyExtrapolatedStart) {
  support::Random random(2);
  unsigned positive_starts = 0;
  for (unsigned trial = 0; trial < support::trials(400); ++trial) {
    const std::uint32_t vertices = support::random_between(2, 30, random);
    const Problem problem =
        random_problem(vertices, 2 * vertices, 12, support::all_weights[trial % 5], random);
    CheckedSteps first(problem);
    first.start(trial % 3 == 0, trial % 2 == 0);
    const Extrapolation trend(first.flood);
    first.match_all_in_forests();
    const std::vector<CheckedSteps::Length> radii = trend.radii_after((trial % 9) / 2.0);

    CheckedSteps second(problem);
    second.dual_objective += start_from_guess(second.graph, second.flood, second.flood.terminals(), radii);
    positive_starts += second.dual_objective > 0 ? 1 : 0;
    ASSERT_NO_THROW(second.start(false, true)) << trial;
    ASSERT_NO_THROW(second.match_all()) << trial;
    ASSERT_TRUE(second.dual_objective == first.dual_objective) << trial;
  }
  EXPECT_GT(positive_starts, support::trials(100));
}

TEST(Invariants, ASearchAugmentsAlongTheTrailOfAnother) {
  constexpr VertexId length = 40;
  Problem path;
  path.is_terminal.assign(length, 1);
  for (VertexId vertex = 0; vertex + 1 < length; ++vertex) path.edges.push_back({vertex, vertex + 1});
  path.weights.assign(length - 1, 1);
  CheckedSteps steps(path);
  steps.start(true, false);
  for (RegionId id = 2; id < length; id += 2) {
    steps.flood.match(id, id + 1, {id, id + 1});
    for (const RegionId end : {id, id + 1}) steps.flood.set_state(end, GrowthState::frozen, 0);
  }
  // Either search alone would have to scan 20 nodes.
  EXPECT_EQ(steps.search(1, 12), SearchEnd::out_of_work);
  EXPECT_EQ(steps.search(length, 12), SearchEnd::augmented);
  EXPECT_EQ(steps.flood.regions[1].mate.to, 2U);
}

TEST(Invariants, ASearchThatSightsAPartnerGetsItsWorkTwice) {
  // The root scans six nodes before it reaches the last.
  Problem dead_end;
  dead_end.is_terminal = {1, 0, 0, 0, 0, 0, 1};
  dead_end.edges = {{0, 1}, {1, 2}, {2, 3}, {3, 4}, {4, 5}, {0, 6}};
  dead_end.weights = {1, 1, 1, 1, 1, 10};
  EXPECT_EQ(CheckedSteps(dead_end).search(1, 2), SearchEnd::out_of_work);
  EXPECT_EQ(CheckedSteps(dead_end).search(1, 3), SearchEnd::augmented);
}

TEST(Invariants, AForestDoesNotScanWhatItFreesFromBlossomsWithoutWidth) {
  // A strip of triangles with equal weights has such blossoms, nested deeply.
  constexpr VertexId length = 3000;
  support::Random random(0);
  Problem strip;
  strip.is_terminal.assign(length, 1);
  for (VertexId vertex = 0; vertex + 1 < length; ++vertex) {
    strip.edges.push_back({vertex, vertex + 1});
    if (vertex + 2 < length && random() % 4 != 0) strip.edges.push_back({vertex, vertex + 2});
  }
  strip.weights.assign(strip.edges.size(), 1);
  for (const auto& [a, b] : strip.edges) {
    if (random() % 50 != 0) continue;
    strip.is_terminal[a] ^= 1;
    strip.is_terminal[b] ^= 1;
  }
  CheckedSteps steps(strip);
  steps.start(true, false);
  steps.match_all_in_one_forest(28'000);
}

TEST(Invariants, HoldAfterAForestOnLargerGraphsWithManyTies) {
  support::Random random(5);
  for (unsigned trial = 0; trial < support::trials(400); ++trial) {
    const std::uint32_t vertices = support::random_between(100, 600, random);
    CheckedSteps steps(random_problem(vertices, 2 * vertices, 12, support::Weights::ties, random));
    ASSERT_NO_THROW(steps.match_all_in_one_forest(std::int64_t{1} << 40)) << trial;
  }
}

TEST(Invariants, HoldInAQueueOfSeveralLevels) {
  support::Random random(2);
  EventQueue<std::uint32_t, PortableKernels<std::uint32_t>> queue;
  queue.reset(1 << 20);
  std::vector<std::uint32_t> times;
  const auto push = [&] {
    times.push_back(queue.now() + support::random_between(0, 500, random));
    queue.reserve(1);
    queue.push(times.back(), {static_cast<std::uint32_t>(times.size() - 1)});
  };
  while (times.size() < 1100) push();
  std::size_t taken = 0;
  for (Event event; queue.pop(event); ++taken) {
    ASSERT_EQ(times[event.code], queue.now());
    if (taken % 8 == 0) push();
    ASSERT_TRUE(queue.is_consistent());
  }
  EXPECT_EQ(taken, times.size());
}

TEST(Invariants, NoticeDamageToAnyField) {
  support::Random random(3);
  CheckedSteps solved(random_problem(60, 130, 12, support::Weights::continuous, random));
  solved.match_all();
  using Flood = decltype(solved.flood);
  RegionId absorbed = 1;
  while (absorbed < solved.flood.regions.size() &&
         !(solved.flood.is_absorbed(absorbed) && solved.flood.opens_cycle(absorbed)))
    ++absorbed;
  ASSERT_LT(absorbed, solved.flood.regions.size());
  const RegionId last = solved.flood.regions[solved.flood.owner_of(absorbed)].last_absorbed;
  const RegionId blossom = solved.flood.owner_of(absorbed);
  const NodeId node = solved.flood.regions[absorbed].terminal_node;

  const std::vector<std::function<void(Flood&)>> damages = {
      [&](Flood& flood) { ++flood.nodes.edit(node).offset; },
      [&](Flood& flood) { flood.nodes.edit(node).owner = absorbed; },
      [&](Flood& flood) { flood.nodes.edit(node).source = blossom; },
      [&](Flood& flood) { flood.nodes.edit(node).below = node; },
      [&](Flood& flood) { ++flood.growth.edit(blossom).intercept; },
      [&](Flood& flood) { flood.open_cycle_with(absorbed, flood.closing_edge(absorbed).reversed()); },
      [&](Flood& flood) { ++flood.growth.edit(last).intercept; },
      [&](Flood& flood) { --flood.regions.edit(last).area; },
      [&](Flood& flood) { flood.growth.edit(blossom).state = GrowthState::unmatched; },
      [&](Flood& flood) { flood.growth.edit(blossom).marked = true; },
      [&](Flood& flood) { flood.growth.edit(absorbed).marked = !flood.opens_cycle(absorbed); },
      [&](Flood& flood) { flood.growth.edit(blossom).bands = 0; },
      [&](Flood& flood) { ++flood.regions.edit(blossom).area; },
      [&](Flood& flood) { flood.regions.edit(blossom).last_absorbed = no_region; },
      [&](Flood& flood) { flood.regions.edit(blossom).mate = {}; },
      [&](Flood& flood) { flood.regions.edit(absorbed).mate = flood.regions[absorbed].mate.reversed(); },
      [&](Flood& flood) { flood.regions.edit(absorbed).member.blossom = no_region; },
      [&](Flood& flood) { flood.regions.edit(last).member.older = last; },
  };
  for (std::size_t k = 0; k < damages.size(); ++k) {
    Flood damaged = solved.flood;
    damages[k](damaged);
    EXPECT_THROW(check_invariants(solved.graph, damaged, {.dual_objective = solved.dual_objective}),
                 std::logic_error)
        << k;
  }
  for (EdgeId id = 0; id + 1 < solved.graph.edge_count(); ++id) solved.graph.set_length(id, 0);
  EXPECT_THAT(
      [&] {
        check_invariants(solved.graph, solved.flood,
                         {.dual_objective = solved.dual_objective, .edges_are_tight = false});
      },
      testing::ThrowsMessage<std::logic_error>(testing::HasSubstr("negative slack")));
}

}  // namespace
}  // namespace kasteleyn::tjoin
