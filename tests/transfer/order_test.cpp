#include "transfer/order/order.hpp"

#include <gtest/gtest.h>

#include "support/effort.hpp"
#include "support/networks.hpp"
#include "transfer/semirings/semiring.hpp"
#include "transfer/tables/checkpoints.hpp"

namespace kasteleyn::transfer {
namespace {

using support::Weights;

unsigned width_in_a_field(Network network, support::Random& random) {
  support::add_fields(network, Weights::ties, random);
  support::shuffle_sites(network, random);
  const Order order = find_order(network);
  if (order.is_usable()) {
    std::vector<SiteId> sites = order.sites;
    sites.push_back(order.held);
    std::ranges::sort(sites);
    EXPECT_EQ(std::ranges::adjacent_find(sites), sites.end());
    EXPECT_EQ(sites.size(), network.site_count);
  }
  return order.width;
}

TEST(Order, SweepsLatticesInAnyNumbering) {
  support::Random random(1);
  const auto width = [&](std::string_view name, std::uint32_t x, std::uint32_t y, Boundary boundary) {
    return width_in_a_field(support::lattice_network(name, x, y, boundary, Weights::ties, random), random);
  };
  EXPECT_EQ(width("square", 24, 24, Boundary::open), 24);
  if (support::sanitized) return;
  EXPECT_EQ(width("square", 60, 18, Boundary::open), 18);
  EXPECT_EQ(width("square", 18, 40, Boundary::cylinder), 18);
  EXPECT_EQ(width("square", 40, 9, Boundary::periodic), 18);
  EXPECT_EQ(width("triangular", 20, 20, Boundary::open), 20);
  EXPECT_LE(width("honeycomb", 20, 20, Boundary::open), 21);
  EXPECT_LE(width("kagome", 18, 18, Boundary::open), 20);
  EXPECT_EQ(width("square", 120, 120, Boundary::open), 120);
}

TEST(Order, FindsTheTreeInAGraphThatNoFrontCrosses) {
  // Each new site is joined to the corners of a triangle, which gives width 3.
  support::Random random(2);
  Network network{.site_count = 3, .edges = {{0, 1}, {1, 2}, {2, 0}}, .couplings = {1, 1, 1}, .anchor = {}};
  std::vector<std::array<SiteId, 3>> triangles = {{0, 1, 2}};
  for (; network.site_count < (support::sanitized ? 300 : 5000); ++network.site_count) {
    const auto [a, b, c] = triangles[random() % triangles.size()];
    for (const SiteId corner : {a, b, c}) network.add(corner, network.site_count, 1);
    triangles.insert(triangles.end(),
                     {{a, b, network.site_count}, {b, c, network.site_count}, {c, a, network.site_count}});
  }
  EXPECT_EQ(width_in_a_field(network, random), 3);
}

TEST(Order, PutsHubsLast) {
  support::Random random(3);
  Network network = support::lattice_network("square", 40, 14, Boundary::open, Weights::ties, random);
  for (int hub = 0; hub < 3; ++hub, ++network.site_count) {
    for (SiteId site = 0; site < 560; site += 2) network.add(site, network.site_count, 1);
  }
  EXPECT_EQ(width_in_a_field(network, random), 17);
}

TEST(Checkpoints, StayWithinTheirRoomAndTakeFewPasses) {
  support::Random random(4);
  const Network strip = support::lattice_network("square", 12, 300, Boundary::open, Weights::ties, random);
  const Plan plan(strip, find_order(strip), max_lane_bits, 6);
  const Footprint footprint(plan);
  ASSERT_GT(footprint.total, 500 * footprint.waiting);
  for (const auto& [checkpoints, passes] : {std::pair(12, 4.0), std::pair(60, 2.0), std::pair(5000, 1.0)}) {
    std::vector<std::uint32_t> kept = {0};
    auto next = static_cast<std::uint32_t>(plan.stages.size());
    double stages_run = 0;
    for (const Leg& leg : schedule_way_back(plan, checkpoints * footprint.waiting)) {
      std::erase_if(kept, [&](std::uint32_t stage) { return stage > leg.from; });
      ASSERT_EQ(kept.back(), leg.from);
      stages_run += leg.stage - leg.from;
      if (leg.goes_back) {
        ASSERT_EQ(leg.stage, --next);
        continue;
      }
      kept.push_back(leg.stage);
      double packs = 0;
      for (const std::uint32_t stage : std::span(kept).subspan(1))
        packs += static_cast<double>(plan.stages[stage - 1].pack_count());
      ASSERT_LE(packs, checkpoints * footprint.waiting);
    }
    EXPECT_EQ(next, 0);
    EXPECT_LE(stages_run, passes * static_cast<double>(plan.stages.size()));
  }
}

// The stages of a strip form a chain, so a checkpoint is one table.
TEST(Checkpoints, SmallTablesDoNotEachCostTheLargeOnesAgain) {
  support::Random random(4);
  const Network strip = support::lattice_network("square", 12, 300, Boundary::open, Weights::ties, random);
  Plan plan(strip, find_order(strip), max_lane_bits, 6);
  for (std::size_t index = 0; index < plan.stages.size(); ++index)
    plan.stages[index].outer_bits += index % 100 < 2 ? 10 : 0;
  const Footprint footprint(plan);
  const double room = 3 * footprint.waiting;
  const auto size_before = [&](std::uint32_t stage) {
    return stage == 0 ? 0 : static_cast<double>(plan.stages[stage - 1].pack_count());
  };
  std::vector<std::uint32_t> kept = {0};
  auto next = static_cast<std::uint32_t>(plan.stages.size());
  double made = 0;
  for (const Leg& leg : schedule_way_back(plan, room)) {
    std::erase_if(kept, [&](std::uint32_t stage) { return stage > leg.from; });
    ASSERT_EQ(kept.back(), leg.from);
    double held = 0;
    for (const std::uint32_t stage : kept) held += size_before(stage);
    for (std::uint32_t stage = leg.from; stage < leg.stage; ++stage) {
      made += size_before(stage + 1);
      const double input = stage == leg.from ? 0 : size_before(stage);
      ASSERT_LE(held + input + size_before(stage + 1), room + footprint.peak);
    }
    if (leg.goes_back) {
      ASSERT_EQ(leg.stage, --next);
    } else {
      kept.push_back(leg.stage);
    }
  }
  EXPECT_EQ(next, 0);
  EXPECT_LE(made, 3 * footprint.total);
}

TEST(Order, MakesFewerTrialsForACallerWithLittleUseForWork) {
  support::Random random(9);
  unsigned worse = 0;
  for (unsigned trial = 0; trial < (support::sanitized ? 1 : 4); ++trial) {
    Network network = support::lattice_network("triangular", 12, 12, Boundary::periodic,
                                               support::Weights::plus_minus, random);
    support::shuffle_sites(network, random);
    const Order hasty = find_order(network, 1);
    ASSERT_EQ(hasty.sites.size() + 1, network.site_count);
    worse += hasty.work > find_order(network).work ? 1 : 0;
  }
  EXPECT_GT(worse, 0);
}

}  // namespace
}  // namespace kasteleyn::transfer
