#include "tjoin/driver/incremental.hpp"

#include <gtest/gtest.h>

#include "support/effort.hpp"
#include "tjoin/problems.hpp"

namespace kasteleyn::tjoin {
namespace {

using support::random_between;

/// Makes the same random changes, checkpoints and undos to a plain problem and to the engine.
class Editor {
 public:
  Editor(Problem problem, support::Weights weights, support::Random& random)
      : history_{std::move(problem)}, weights_(weights), random_(&random) {
    using support::Weights;
    const bool is_wide = weights == Weights::wide_64 || weights == Weights::wide_128;
    const bool is_small =
        weights == Weights::ties || weights == Weights::plus_minus || weights == Weights::ferromagnetic;
    engine_ = create(Incremental::capacity_for(Int128{1} << (is_wide ? 120 : is_small ? 12 : 42)));
  }

  [[nodiscard]] const Problem& problem() const { return history_.back(); }
  [[nodiscard]] Incremental& engine() const { return *engine_; }

  [[nodiscard]] std::unique_ptr<Incremental> create(Int128 capacity) const {
    return Incremental::create(
        problem().layout(), [this](EdgeId id) { return problem().weights[id]; }, problem().is_terminal,
        capacity);
  }

  void edit() {
    Problem& problem = history_.back();
    const EdgeId edge = random_between(0, problem.edges.size() - 1, *random_);
    const std::uint32_t kind = random_between(0, 9, *random_);
    if (kind < 5) {
      problem.weights[edge] = kind == 0 ? Incremental::removed : random_weight(weights_, *random_);
      engine_->set_weight(edge, problem.weights[edge], (*random_)() % 2 == 0);
    } else if (kind < 8) {
      for (const VertexId vertex : problem.edges[edge]) {
        problem.is_terminal[vertex] ^= 1;
        engine_->toggle_terminal(vertex);
      }
    } else if (kind == 8) {
      history_.push_back(problem);
      engine_->checkpoint();
    } else if (history_.size() > 1) {
      history_.pop_back();
      engine_->undo();
    }
  }

 private:
  std::vector<Problem> history_;
  support::Weights weights_;
  support::Random* random_;
  std::unique_ptr<Incremental> engine_;
};

void expect_optimum(const Editor& editor, std::optional<Int128> optimum, bool try_cutoff) {
  std::vector<std::uint8_t> join;
  if (try_cutoff || !optimum) {
    ASSERT_FALSE(editor.engine().solve(optimum.value_or(Incremental::wide_capacity), join));
  }
  if (!optimum) return;
  ASSERT_TRUE(editor.engine().solve(*optimum + 1, join));
  editor.engine().check_invariants();
  ASSERT_TRUE(editor.engine().weight() == *optimum);
  ASSERT_EQ(find_fault(editor.problem().claim(join), editor.engine().certificate()).value_or(""), "");
}

TEST(Incremental, AgreesWithEnumerationAfterAnyChangesAndUndos) {
  support::Random random(1);
  for (unsigned trial = 0; trial < support::trials(1600); ++trial) {
    const support::Weights weights = support::all_weights[trial % support::all_weights.size()];
    const std::uint32_t vertices = random_between(2, 9, random);
    Editor editor(random_problem(vertices, random_between(1, 20, random), vertices, weights, random), weights,
                  random);
    for (unsigned step = 0; step < 40; ++step) {
      editor.edit();
      editor.engine().check_invariants();
      if (random() % 2 == 0) continue;
      ASSERT_NO_FATAL_FAILURE(expect_optimum(editor, enumerate_joins(editor.problem()), random() % 2 == 0))
          << "trial " << trial << ", step " << step;
    }
  }
}

TEST(Incremental, HoldsAJoinAsHeavyAsEachCapacityAllows) {
  for (const unsigned bits : {0, 40, 100}) {
    const Int128 capacity = Incremental::capacity_for(Int128{1} << bits);
    Problem path = {{1, 0, 1}, {{0, 1}, {1, 2}}, {capacity / 2, (capacity / 2) - 1}};
    const auto engine = Incremental::create(
        path.layout(), [&path](EdgeId id) { return path.weights[id]; }, path.is_terminal, capacity);
    std::vector<std::uint8_t> join;
    ASSERT_TRUE(engine->solve(Incremental::wide_capacity, join));
    EXPECT_TRUE(engine->weight() == capacity - 1 && Incremental::capacity_for(capacity - 1) == capacity);
    engine->set_weight(1, Incremental::removed, true);
    EXPECT_FALSE(engine->solve(Incremental::wide_capacity, join));
  }
}

TEST(Incremental, AgreesWithSolvingAfreshOnLargerGraphs) {
  support::Random random(2);
  for (unsigned trial = 0; trial < support::trials(160); ++trial) {
    const support::Weights weights = support::all_weights[trial % support::all_weights.size()];
    Editor editor(random_problem(150, 500, 12, weights, random), weights, random);
    for (unsigned step = 0; step < 50; ++step) {
      for (std::uint32_t edits = random_between(1, 6, random); edits > 0; --edits) editor.edit();
      const auto fresh = editor.create(Incremental::wide_capacity);
      std::vector<std::uint8_t> join;
      const bool feasible = fresh->solve(Incremental::wide_capacity, join);
      ASSERT_NO_FATAL_FAILURE(
          expect_optimum(editor, feasible ? std::optional(fresh->weight()) : std::nullopt, random() % 2 == 0))
          << "trial " << trial << ", step " << step;
    }
  }
}

}  // namespace
}  // namespace kasteleyn::tjoin
