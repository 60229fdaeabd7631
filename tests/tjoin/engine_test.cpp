#include "tjoin/driver/engine.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "base/instructions.hpp"
#include "support/effort.hpp"
#include "tjoin/graph/stored_graph.hpp"
#include "tjoin/problems.hpp"
#include "tjoin/regions/dual_tree.hpp"

namespace kasteleyn::tjoin {
namespace {

using support::random_between;
using support::Weights;
using testing::HasSubstr;

template <class Length>
struct Harness {
  StoredGraph<Length> graph;
  std::unique_ptr<Engine<StoredGraph<Length>>> engine = Engine<StoredGraph<Length>>::create();
  std::vector<std::uint8_t> join;
  std::vector<Length> guess_by_vertex;  ///< May be empty.

  Outcome solve(const Problem& problem, const base::Control& control = {}) {
    graph.reset(problem.layout());
    for (EdgeId id = 0; id < problem.edges.size(); ++id) graph.set_length(id, 2 * problem.weights[id]);
    std::vector<std::uint8_t> is_terminal(graph.node_count());
    for (VertexId vertex = 0; vertex < problem.is_terminal.size(); ++vertex) {
      is_terminal[graph.layout().node_of(vertex)] = problem.is_terminal[vertex];
    }
    std::vector<Length> guess(guess_by_vertex.empty() ? 0 : graph.node_count());
    for (VertexId vertex = 0; vertex < guess_by_vertex.size(); ++vertex)
      guess[graph.layout().node_of(vertex)] = problem.is_terminal[vertex] * guess_by_vertex[vertex];
    const Outcome end = engine->solve(graph, is_terminal, guess, control);
    join.assign(graph.edge_count(), 0);
    if (end == Outcome::done) engine->write_join(graph, join, control.threads);
    return end;
  }

  [[nodiscard]] Int128 weight() const { return static_cast<Int128>(engine->dual_objective() / 2); }

  [[nodiscard]] Certificate certificate() const {
    return to_certificate(engine->flood(), graph.layout().vertex_count(),
                          [this](VertexId vertex) { return graph.layout().node_of(vertex); });
  }

  [[nodiscard]] std::string fault(const Problem& problem) const {
    return find_fault(problem.claim(join), certificate()).value_or("");
  }
};

Problem path(std::uint32_t edges, Int128 weight) {
  Problem problem;
  problem.is_terminal.resize(edges + 1);
  problem.is_terminal.front() = problem.is_terminal.back() = 1;
  for (VertexId vertex = 0; vertex < edges; ++vertex) problem.edges.push_back({vertex, vertex + 1});
  problem.weights.assign(edges, weight);
  return problem;
}

TEST(Engine, AgreesWithEnumerationOnAnyGraph) {
  support::Random random(1);
  Harness<Length128> harness;
  for (unsigned trial = 0; trial < support::trials(8000); ++trial) {
    const std::uint32_t vertices = random_between(1, 10, random);
    const Problem problem = random_problem(vertices, random_between(0, 30, random), vertices,
                                           support::all_weights[trial % support::all_weights.size()], random);
    ASSERT_EQ(harness.solve(problem), Outcome::done) << trial;
    ASSERT_TRUE(harness.weight() == enumerate_joins(problem)) << trial;
    ASSERT_EQ(harness.fault(problem), "") << trial;
  }
}

TEST(Engine, ProvesItsAnswerOnLargerGraphs) {
  support::Random random(2);
  Harness<std::uint64_t> harness;
  for (unsigned trial = 0; trial < support::trials(600); ++trial) {
    const std::uint32_t vertices = random_between(20, 1000, random);
    const Problem problem =
        random_problem(vertices, vertices * random_between(1, 4, random), random_between(2, 60, random),
                       support::all_weights[trial % 6], random);
    ASSERT_EQ(harness.solve(problem), Outcome::done) << trial;
    ASSERT_EQ(harness.fault(problem), "") << trial;
  }
}

TEST(Engine, ProvesItsAnswerFromAnyGuess) {
  support::Random random(8);
  Harness<std::uint64_t> harness;
  for (unsigned trial = 0; trial < support::trials(1000); ++trial) {
    const std::uint32_t vertices = random_between(2, 200, random);
    const Problem problem =
        random_problem(vertices, vertices * random_between(1, 2, random), random_between(2, 60, random),
                       support::all_weights[trial % 6], random);
    const auto heaviest = static_cast<std::uint64_t>(std::ranges::max(problem.weights));
    const std::uint64_t bound = trial % 10 == 0 ? length_limit<std::uint64_t> : (2 * heaviest) + 1;
    harness.guess_by_vertex.resize(vertices);
    for (std::uint64_t& radius : harness.guess_by_vertex) radius = random() % bound;
    ASSERT_EQ(harness.solve(problem), Outcome::done) << trial;
    ASSERT_EQ(harness.fault(problem), "") << trial;
  }
}

template <class Length>
void compare_instructions(unsigned trials, unsigned shift) {
  support::Random random(7);
  Harness<Length> fastest;
  const base::InstructionLimit limit(base::Instructions::portable);
  Harness<Length> portable;
  for (unsigned trial = 0; trial < support::trials(trials); ++trial) {
    const std::uint32_t vertices = trial % 100 < 2 ? 20'000 : random_between(2, 1000, random);
    Problem problem = random_problem(vertices, 2 * vertices, random_between(2, 60, random),
                                     support::all_weights[trial % 5], random);
    // Equal weights stay equal, and the others come to differ in both halves of their bits.
    for (Int128& weight : problem.weights) weight *= (Int128{1} << shift) - (shift / 3);
    const Outcome outcome = fastest.solve(problem);
    ASSERT_EQ(portable.solve(problem), outcome) << trial;
    ASSERT_TRUE(portable.join == fastest.join && portable.weight() == fastest.weight()) << trial;
    ASSERT_EQ(outcome == Outcome::done ? portable.fault(problem) : "", "") << trial;
  }
}

TEST(Engine, PortableAndVectorInstructionsGiveTheSameProvenJoin) {
  compare_instructions<std::uint32_t>(400, 0);
  compare_instructions<std::uint64_t>(100, 30);
  compare_instructions<Length128>(100, 62);
}

TEST(Engine, NarrowLengthsAreRightOrSayThatTheyAreTooNarrow) {
  support::Random random(3);
  Harness<std::uint32_t> harness;
  std::array<unsigned, 2> outcomes = {};
  for (unsigned trial = 0; trial < support::trials(4000); ++trial) {
    const std::uint32_t vertices = random_between(5, 200, random);
    Problem problem = random_problem(vertices, 2 * vertices, 6, Weights::ties, random);
    for (Int128& weight : problem.weights) weight = random() % (length_limit<std::uint32_t> / 2);
    const Outcome end = harness.solve(problem);
    ++outcomes[end == Outcome::done];
    ASSERT_EQ(end == Outcome::done ? harness.fault(problem) : "", "") << trial;
  }
  EXPECT_THAT(outcomes, testing::Each(testing::Gt(0U)));
}

TEST(Engine, ARadiusIsBoundedByThePathAndNotByTheLargestWeight) {
  const Problem problem = path(1000, 10'000'000);
  EXPECT_EQ(Harness<std::uint32_t>().solve(problem), Outcome::out_of_range);
  Harness<std::uint64_t> wide;
  ASSERT_EQ(wide.solve(problem), Outcome::done);
  EXPECT_TRUE(wide.weight() == 10'000'000'000);
}

TEST(Engine, FindsNoJoinForALoneTerminal) {
  Problem problem = path(3, 1);
  problem.is_terminal.back() = 0;
  EXPECT_EQ(Harness<std::uint64_t>().solve(problem), Outcome::out_of_range);
}

TEST(EngineThreads, GiveTheSameProvenJoin) {
  support::Random random(4);
  for (const Weights weights : std::span(support::all_weights).first(support::sanitized ? 1 : 2)) {
    const Problem problem = random_problem(120'000, 240'000, 12, weights, random);
    Harness<std::uint64_t> one;
    Harness<std::uint64_t> several;
    ASSERT_EQ(one.solve(problem), Outcome::done);
    ASSERT_EQ(several.solve(problem, {3, {}, {}}), Outcome::done);
    ASSERT_TRUE(several.engine->flood().bands.exist());
    EXPECT_EQ(several.fault(problem), "");
    EXPECT_TRUE(one.join == several.join);
  }
}

TEST(Engine, StopsWithAValidBound) {
  support::Random random(5);
  const Problem problem = random_problem(40'000, 80'000, 12, Weights::continuous, random);
  Harness<std::uint64_t> harness;
  ASSERT_EQ(harness.solve(problem, {1, [] { return true; }, {}}), Outcome::stopped);
  const Int128 bound = harness.weight();
  ASSERT_EQ(harness.solve(problem), Outcome::done);
  EXPECT_TRUE(bound < harness.weight());
}

class Checker : public testing::Test {
 protected:
  void SetUp() override {
    support::Random random(6);
    problem_ = random_problem(300, 700, 20, Weights::continuous, random);
    ASSERT_EQ(harness_.solve(problem_), Outcome::done);
    certificate_ = harness_.certificate();
    ASSERT_EQ(fault(), "");
  }

  [[nodiscard]] std::string fault() const {
    return find_fault(problem_.claim(harness_.join), certificate_).value_or("");
  }

  Problem problem_;
  Harness<std::uint64_t> harness_;
  Certificate certificate_;
};

TEST_F(Checker, RejectsAChangeToAnyEdgeOfTheJoin) {
  for (EdgeId id = 0; id < problem_.edges.size(); ++id) {
    harness_.join[id] ^= 1;
    const bool is_loop = problem_.edges[id][0] == problem_.edges[id][1];
    ASSERT_THAT(fault(), HasSubstr(is_loop ? "heavier" : "parity")) << id;
    harness_.join[id] ^= 1;
  }
}

TEST_F(Checker, RejectsAnyOtherWeightOnAnEdgeOfTheJoin) {
  for (EdgeId id = 0; id < problem_.edges.size(); ++id) {
    if (harness_.join[id] == 0) continue;
    problem_.weights[id] += 1;
    ASSERT_THAT(fault(), HasSubstr("heavier")) << id;
    problem_.weights[id] -= 2;
    ASSERT_THAT(fault(), HasSubstr("more cuts")) << id;
    problem_.weights[id] += 1;
  }
}

TEST_F(Checker, RejectsAnyDeeperBranch) {
  for (std::uint32_t id = 0; id < certificate_.branches.size(); ++id) {
    const Certificate::Branch branch = certificate_.branches[id];
    certificate_.branches.set(id, {branch.parent, branch.depth + 1});
    ASSERT_NE(fault(), "");
    certificate_.branches.set(id, branch);
  }
}

TEST_F(Checker, RejectsACutWithAnEvenNumberOfTerminals) {
  const std::uint32_t added = certificate_.branches.size();
  certificate_.branches.resize(added + 1);
  certificate_.branches.set(added, {0, 2});
  EXPECT_THAT(fault(), HasSubstr("even number"));
}

TEST_F(Checker, RejectsAMalformedTree) {
  certificate_.branches.set(1, {1, certificate_.branches[1].depth});
  EXPECT_THAT(fault(), HasSubstr("before its parent"));
  certificate_.branches.resize(1);
  EXPECT_THAT(fault(), HasSubstr("outside the tree"));
  certificate_.points.resize(1);
  EXPECT_THAT(fault(), HasSubstr("one for each vertex"));
  certificate_.branches.resize(0);
  EXPECT_THAT(fault(), HasSubstr("no root"));
}

}  // namespace
}  // namespace kasteleyn::tjoin
