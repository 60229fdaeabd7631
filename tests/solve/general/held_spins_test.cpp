#include "solve/general/held_spins.hpp"

#include <gtest/gtest.h>

#include <limits>

#include "solve/branching/crossing_search.hpp"
#include "support/effort.hpp"
#include "support/networks.hpp"
#include "transfer/obstacles/crossing_bonds.hpp"
#include "transfer/reduce/blocks.hpp"

namespace kasteleyn::solving {
namespace {

using support::Obstacle;
using support::Weights;
using transfer::Network;

constexpr double no_limit = std::numeric_limits<double>::infinity();

Int128 eliminated(const Network& network) {
  return NetworkSolver().eliminate(network, {}).energy;
}

TEST(HeldSpins, AgreeWithTheTransferMatrix) {
  constexpr std::array kinds = {Weights::continuous, Weights::plus_minus, Weights::ferromagnetic,
                                Weights::wide_128};
  support::Random random(1);
  std::size_t with_held = 0;
  std::size_t with_ties = 0;
  for (unsigned trial = 0; trial < (support::sanitized ? support::all_obstacles.size() : 60); ++trial) {
    SCOPED_TRACE(trial);
    const Obstacle obstacle = support::all_obstacles[trial % support::all_obstacles.size()];
    const std::uint32_t side = obstacle == Obstacle::pinned_torus ? 8
                               : obstacle == Obstacle::long_bonds ? 12
                                                                  : 13;
    Network network =
        support::obstructed_lattice(obstacle, side, 2 + (trial % 3), kinds[trial % kinds.size()], random);
    support::shuffle_sites(network, random);
    transfer::simplify(network);
    const std::optional<transfer::NearEmbedding> embedding = transfer::find_near_embedding(network);
    ASSERT_TRUE(embedding);
    with_held += embedding->held.size();
    with_ties += embedding->tie_count;
    const Outcome found = branch_on_held_spins(network, *embedding, no_limit, {}, {});
    ASSERT_TRUE(found.energy == eliminated(network));
    ASSERT_TRUE(found.lower_bound == found.energy && network.energy(found.spins) == found.energy);
    ASSERT_TRUE(!network.anchor || found.spins[*network.anchor] == 1);
  }
  EXPECT_GT(with_held, 0);
  EXPECT_GT(with_ties, 0);
}

TEST(HeldSpins, ASearchThatIsCutShortKeepsAStateAndABound) {
  support::Random random(2);
  unsigned unproven = 0;
  for (unsigned trial = 0; trial < support::trials(40); ++trial) {
    const Obstacle obstacle = trial % 2 == 0 ? Obstacle::inner_fields : Obstacle::hubs;
    Network network = support::obstructed_lattice(obstacle, 9, 4, Weights::continuous, random);
    transfer::simplify(network);
    const Int128 least = eliminated(network);
    const base::Control control{.should_stop = [trial, asked = 0U]() mutable { return ++asked >= trial; },
                                .on_fraction_done = {}};
    const BoundsReport report = [&](Int128 energy, Int128 bound) {
      EXPECT_TRUE(bound <= least && least <= energy);
    };
    const Outcome found = branch_on_held_spins(network, transfer::find_near_embedding(network).value(),
                                               no_limit, control, report);
    report(found.energy, found.lower_bound);
    EXPECT_TRUE(network.energy(found.spins) == found.energy);
    unproven += found.is_optimal() ? 0 : 1;
  }
  EXPECT_GT(unproven, 0);
}

TEST(CrossingSearch, MatchesEnumerationWhicheverBondsAreLeftOut) {
  support::Random random(3);
  for (unsigned trial = 0; trial < support::trials(400); ++trial) {
    const Weights weights = support::all_weights[trial % support::all_weights.size()];
    const Model model = Model::from_family(
        {{UnitCell::from_name("square"), 3, 4, trial % 3 == 0 ? Boundary::periodic : Boundary::open}, {}});
    Network network = transfer::network_of(model.instance(), 0);
    for (unsigned extra = trial % 7; extra > 0; --extra) {
      const model::SiteId from = random() % 12;
      network.add(from, (from + 1 + (random() % 11)) % 12, 0);
    }
    for (Int128& coupling : network.couplings) coupling = support::random_coupling(weights, random);
    const Outcome found =
        search_crossings(*model.instance().graph, network, network.strength() + 1,
                         [](Int128 /*energy*/, Int128 /*bound*/, std::uint64_t /*effort*/) { return false; });
    ASSERT_TRUE(found.energy == support::least_energy(network)) << trial;
    ASSERT_TRUE(found.lower_bound == found.energy && network.energy(found.spins) == found.energy) << trial;
  }
}

TEST(NearEmbedding, LeavesOutNoMoreThanIsInTheWay) {
  support::Random random(4);
  for (const Obstacle obstacle : support::all_obstacles) {
    Network network =
        support::obstructed_lattice(obstacle, support::sanitized ? 18 : 40, 4, Weights::plus_minus, random);
    support::shuffle_sites(network, random);
    transfer::simplify(network);
    const std::optional<transfer::NearEmbedding> embedding = transfer::find_near_embedding(network);
    ASSERT_TRUE(embedding) << static_cast<int>(obstacle);
    EXPECT_LE(embedding->in_the_way(), 4) << static_cast<int>(obstacle);
  }
}

}  // namespace
}  // namespace kasteleyn::solving
