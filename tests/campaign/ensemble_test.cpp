// Campaigns at a temperature, and over all ground states.
#include <cmath>
#include <limits>
#include <map>

#include "campaign/erratic_workforce.hpp"
#include "campaign/observables/shortest_wall.hpp"
#include "support/effort.hpp"
#include "support/enumeration.hpp"
#include "support/scratch_folder.hpp"

namespace kasteleyn::campaign {
namespace {

using Averages = std::map<std::string, double>;

Campaign lattice_campaign(const char* cell, std::uint32_t width, std::uint32_t height, Boundary boundary,
                          const Disorder& disorder, std::uint64_t samples) {
  Campaign campaign;
  campaign.family = {{UnitCell::from_name(cell), width, height, boundary}, disorder, 3};
  campaign.sizes = {{width, height, samples, {}}};
  return campaign;
}

double value_of(const Record& record, const std::string& key) {
  return std::get<double>(std::map(record.begin(), record.end()).at(key));
}

solving::State state_from_bits(const model::Graph& graph, std::uint32_t bits, model::Twist twist) {
  solving::State state;
  state.twist = twist;
  for (model::SiteId site = 0; site < graph.site_count(); ++site)
    state.sites.push_back(((bits >> site) & 1U) != 0 ? 1 : -1);
  return state;
}

/// Every state that has a weight, by the definitions.
struct Enumerated {
  Enumerated(const model::Instance& instance, const std::vector<model::Twist>& twists, double temperature) {
    const model::Graph& graph = *instance.graph;
    std::vector<solving::State> all;
    for (const model::Twist twist : twists) {
      for (std::uint32_t bits = 0; bits < 1U << graph.site_count(); ++bits) {
        solving::State& state = all.emplace_back(state_from_bits(graph, bits, twist));
        state.energy = support::state_energy(graph, instance.couplings, state.sites, twist);
      }
    }
    const Int128 lowest = std::ranges::min(all, {}, &solving::State::energy).energy;
    const double unit = instance.unit.to_double();
    double sum = 0;
    for (const solving::State& state : all) {
      const double excess = static_cast<double>(state.energy - lowest) * unit;
      if (temperature == 0 && excess > 0) continue;
      states.push_back(state);
      sum += probabilities.emplace_back(excess == 0 ? 1 : std::exp(-excess / temperature));
    }
    for (double& probability : probabilities) probability /= sum;
    free_energy = (static_cast<double>(lowest) * unit) - (temperature * std::log(sum));
  }

  std::vector<solving::State> states;
  std::vector<double> probabilities;
  double free_energy = 0;
};

/// The fewest bonds on which the two states differ that alone would turn periodic into antiperiodic.
unsigned enumerate_wall(const model::Graph& graph, const solving::State& a, const solving::State& b) {
  unsigned shortest = std::numeric_limits<unsigned>::max();
  for (std::uint32_t bits = 0; bits < 1U << (graph.site_count() - 1); ++bits) {
    const solving::State flips = state_from_bits(graph, bits, model::twist_x);
    unsigned length = 0;
    for (model::BondId id = 0; id < graph.bond_count() && length < shortest; ++id) {
      const model::Bond bond = graph.bond(id);
      if (solving::bond_alignment(bond, flips) > 0) continue;
      length = solving::bond_alignment(bond, a) == solving::bond_alignment(bond, b) ? shortest : length + 1;
    }
    shortest = std::min(shortest, length);
  }
  return shortest;
}

Averages enumerate_averages(const model::Instance& instance, double temperature) {
  const Enumerated ensemble(instance,
                            instance.boundary == Boundary::extended
                                ? std::vector<model::Twist>{0, 1, 2, 3}
                                : std::vector{model::twist_of(instance.boundary).value_or(0)},
                            temperature);
  const std::size_t spins = instance.spin_count();
  const auto n = static_cast<double>(spins);
  Averages mean;
  double energy2 = 0;
  std::vector<double> correlations(spins * spins);
  for (std::size_t k = 0; k < ensemble.states.size(); ++k) {
    const solving::State& state = ensemble.states[k];
    const double p = ensemble.probabilities[k];
    const double energy = static_cast<double>(state.energy) * instance.unit.to_double();
    const double m = std::accumulate(state.sites.begin(), state.sites.end(), 0) / n;
    mean["plain_energy_per_spin"] += p * energy / n;
    energy2 += p * energy * energy;
    mean["entropy_per_spin"] -= p > 0 ? p * std::log(p) / n : 0;
    mean["abs_magnetization"] += p * std::abs(m);
    mean["magnetization2"] += p * m * m;
    mean["magnetization4"] += p * m * m * m * m;
    mean["share_anti_x"] += state.twist == model::twist_x ? p : 0;
    for (std::size_t pair = 0; pair < correlations.size(); ++pair)
      correlations[pair] += p * state.sites[pair / spins] * state.sites[pair % spins];
  }
  for (const double correlation : correlations) mean["overlap2"] += correlation * correlation / n / n;
  if (temperature == 0) return mean;
  const double energy = mean["plain_energy_per_spin"] * n;
  mean["free_energy_per_spin"] = ensemble.free_energy / n;
  mean["heat_capacity_per_spin"] = (energy2 - (energy * energy)) / temperature / temperature / n;
  return mean;
}

/// The campaign's samples must be alike, or else as many as `distinct`.
void expect_enumerated_averages(const Campaign& campaign, unsigned distinct) {
  const Report report = run_campaign(campaign);
  ASSERT_EQ(report.rows.size(), std::max<std::size_t>(campaign.temperatures.size(), 1));
  EXPECT_THAT(report.warnings, testing::IsEmpty());
  model::Sampler sampler(campaign.family);
  for (std::size_t k = 0; k < report.rows.size(); ++k) {
    const Record record = to_records(report)[k];
    Averages exact;
    for (unsigned index = 0; index < distinct; ++index) {
      for (const auto& [key, value] : enumerate_averages(sampler.draw(index), report.rows[k].temperature))
        exact[key] += value / distinct;
    }
    // The standard error of a mean of independent numbers from 0 to 1 is at most this.
    const double share_error = 0.5 / std::sqrt(report.rows[k].samples);
    for (const auto& [key, value] : exact) {
      const bool is_share = key.starts_with("share");
      if (is_share && !report.rows[k].boundary_shares) continue;
      const double noise = key.ends_with("per_spin") ? 0
                           : is_share                ? share_error / 2
                                                     : value_of(record, key + "_error");
      EXPECT_NEAR(value_of(record, key), value, (4 * noise) + 1e-8)
          << key << " at T = " << report.rows[k].temperature << ", "
          << to_string(campaign.family.lattice.boundary);
    }
  }
}

Campaign over_ground_states(Campaign campaign, Observable observable = Observable::entropy) {
  campaign.states = States::uniform;
  campaign.observable = observable;
  return campaign;
}

Campaign at_temperatures(Campaign campaign, const std::vector<double>& temperatures) {
  campaign.temperatures = temperatures;
  return campaign;
}

TEST(Ensembles, MatchEnumerationOfRandomSamples) {
  const unsigned samples = 10 + support::trials(14);
  for (const Boundary boundary :
       {Boundary::extended, Boundary::periodic, Boundary::anti_x, Boundary::cylinder, Boundary::open}) {
    const Campaign gaussian = lattice_campaign("square", 3, 3, boundary, {}, samples);
    const Campaign diluted =
        lattice_campaign("honeycomb", 2, 2, boundary, Disorder::from_string("pm", 0.2), samples);
    expect_enumerated_averages(at_temperatures(gaussian, {0.3, 2}), samples);
    expect_enumerated_averages(at_temperatures(diluted, {0.7}), samples);
    expect_enumerated_averages(over_ground_states(diluted), samples);
  }
}

TEST(Ensembles, DrawAfreshAndWithoutBiasForEachSampleOfAnAntiferromagnet) {
  for (const Boundary boundary : {Boundary::extended, Boundary::cylinder}) {
    const Campaign campaign = lattice_campaign("triangular", 4, 3, boundary, Disorder::from_string("pm:1"),
                                               support::sanitized ? 80 : 400);
    expect_enumerated_averages(over_ground_states(campaign), 1);
    expect_enumerated_averages(at_temperatures(campaign, {1.5}), 1);
  }
}

TEST(Ensembles, GiveTheBinderRatioOfFreeSpinsOverlaps) {
  const Record record =
      to_records(run_campaign(at_temperatures(campaign_of({2}, support::trials(800)), {1e9}))).at(0);
  EXPECT_NEAR(value_of(record, "overlap_binder"), 1.0 / 4, 4 * value_of(record, "overlap_binder_error"));
  EXPECT_NEAR(value_of(record, "entropy_per_spin"), std::log(16 * 4) / 4, 1e-9);
}

TEST(Ensembles, GiveTheKnownEnergyOnNishimorisLine) {
  constexpr double negative = 0.15;
  const Campaign campaign =
      at_temperatures(campaign_of({6}, support::trials(300), "pm:0.15", Boundary::periodic),
                      {2 / std::log((1 - negative) / negative)});
  const Estimate energy = run_campaign(campaign).rows.at(0).energy_per_spin;
  EXPECT_NEAR(energy.value, -2 * (1 - (2 * negative)), 4 * energy.error);
  EXPECT_LT(energy.error, 0.2 / std::sqrt(support::trials(300)));
}

TEST(DrawnWalls, AreTheShortestAmongTheBondsThatDiffer) {
  for (const Boundary boundary : {Boundary::cylinder, Boundary::periodic}) {
    for (const auto& [cell, width, height] : {std::tuple("square", 3U, 4U),
                                              {"square", 1U, 3U},
                                              {"triangular", 3U, 3U},
                                              {"honeycomb", 2U, 3U},
                                              {"kagome", 2U, 2U}}) {
      model::Sampler sampler({{UnitCell::from_name(cell), width, height, boundary}, {}, 1});
      const model::Graph& graph = *sampler.draw(0).graph;
      const solving::State periodic = state_from_bits(graph, 5, 0);
      for (std::uint32_t trial = 0; trial < support::trials(60); ++trial) {
        const solving::State other = state_from_bits(graph, (trial * 2654435761U) >> 16U, model::twist_x);
        EXPECT_EQ(shortest_wall_length(graph, periodic, other), enumerate_wall(graph, periodic, other))
            << cell;
      }
    }
  }
}

TEST(DrawnWalls, HaveTheMeanLengthOfAllPairsOfGroundStates) {
  for (const Boundary boundary : {Boundary::cylinder, Boundary::periodic}) {
    Campaign campaign = over_ground_states(
        lattice_campaign("triangular", 3, 3, boundary, Disorder::from_string("pm:1"), support::trials(400)),
        Observable::domain_wall);
    model::Sampler sampler(campaign.family);
    const model::Instance& instance = sampler.draw(0);
    const Enumerated periodic(instance, {0}, 0);
    const Enumerated antiperiodic(instance, {model::twist_x}, 0);
    double length = 0;
    for (const solving::State& a : periodic.states) {
      for (const solving::State& b : antiperiodic.states)
        length += shortest_wall_length(*instance.graph, a, b) * periodic.probabilities[0] *
                  antiperiodic.probabilities[0];
    }
    const ReportRow row = run_campaign(campaign).rows.at(0);
    EXPECT_NEAR(row.wall_length->value, length, 4 * row.wall_length->error);
    EXPECT_NEAR(row.wall_energy->value, std::abs(antiperiodic.free_energy - periodic.free_energy), 1e-12);

    campaign.states = States::solver;
    campaign.sizes[0].samples = 2;
    EXPECT_NEAR(
        value_of(to_records(run_campaign(at_temperatures(campaign, {0.8}))).at(0), "wall_free_energy"),
        std::abs(Enumerated(instance, {model::twist_x}, 0.8).free_energy -
                 Enumerated(instance, {0}, 0.8).free_energy),
        1e-9);
  }
}

TEST(Ensembles, GiveTheSameBitsHoweverTheWorkIsSplit) {
  const std::uint32_t side = support::sanitized ? 4 : 6;
  const Campaign base = campaign_of({side - 2, side}, 12 + support::trials(10), "pm", Boundary::periodic);
  for (const Campaign& campaign : {at_temperatures(base, {0.02, 0.5, 3}), over_ground_states(base),
                                   over_ground_states(base, Observable::domain_wall)}) {
    const support::ScratchFolder folder;
    const Plan plan = plan_of(campaign);
    std::vector<std::filesystem::path> shards;
    for (std::uint32_t index = 0; index < 2; ++index) {
      Plan part = plan;
      part.temperatures = {plan.temperatures[index % plan.temperatures.size()]};
      part.sizes = {{side, side, 9, {}}};
      const CampaignOptions options =
          keeping(shards.emplace_back(folder.path(std::to_string(index))), {index, 2});
      run_plan(part, options);
      ErraticWorkforce workforce(plan, index);
      run_on(workforce, plan, options);
    }
    const Report merged = merge_stores(shards, folder.path("merged"));
    EXPECT_EQ(bits_of(merged), bits_of(run_campaign(campaign)));
    EXPECT_EQ(merged.states, campaign.states);
    EXPECT_EQ(merged.observable, campaign.observable);
    EXPECT_THAT([&] { run_campaign(base, into(folder.path("merged"))); }, is_refused("another campaign"));
  }
}

TEST(Ensembles, GiveNoEntropyOrDrawsWithAnUnprovenSample) {
  CampaignOptions options;
  options.sample_time_limit = 0;
  const Report report =
      run_campaign(over_ground_states(campaign_of({12}, 20, "gaussian", Boundary::periodic)), options);
  const Record record = to_records(report).at(0);
  ASSERT_GT(report.rows[0].unproven, 0);
  for (const char* key : {"entropy_per_spin", "entropy_per_spin_error", "overlap2", "binder"})
    EXPECT_TRUE(std::isnan(value_of(record, key))) << key;
  EXPECT_LT(value_of(record, "energy_per_spin"), -1);
  EXPECT_THAT(report.warnings,
              testing::Contains(testing::ContainsRegex("cannot be counted.*entropy_per_spin")));
}

TEST(Ensembles, ExtrapolateTheEntropyOfAFerromagnetToNothing) {
  Campaign campaign = campaign_of({4, 6, 8}, 20, "pm:0");
  EXPECT_THAT([&] { fit_entropy(run_campaign(campaign)); }, is_refused("no entropies"));
  campaign.observable = Observable::entropy;
  Report report = run_campaign(campaign);
  for (ReportRow& row : report.rows) row.others.at(0).second.error = 1e-3;
  const EnergyCurve curve = fit_entropy(report).curve;
  EXPECT_NEAR(curve.e0.value, 0, 1e-9);
  EXPECT_NEAR(curve.amplitude.value, std::log(2), 1e-8);
}

TEST(Ensembles, RefuseWhatMakesNoSense) {
  const Campaign base = campaign_of({4}, 5, "pm");
  const auto running = [](const Campaign& campaign, const CampaignOptions& options = {}) {
    return [=] { run_campaign(campaign, options); };
  };
  EXPECT_THAT(running(at_temperatures(base, {1, 0})), is_refused("--states uniform"));
  for (const double temperature : {-1.0, std::nan(""), std::numeric_limits<double>::infinity()})
    EXPECT_THAT(running(at_temperatures(base, {temperature})), is_refused("must be above 0"));
  EXPECT_THAT(running(at_temperatures(base, {1, 1})), is_refused("given twice"));
  EXPECT_THAT(running(at_temperatures(over_ground_states(base), {1})), is_refused("counts ground states"));
  EXPECT_THAT(running(at_temperatures(over_ground_states(base, Observable::energy), {1})),
              is_refused("Boltzmann"));
  CampaignOptions limited;
  limited.sample_time_limit = 1;
  EXPECT_THAT(running(at_temperatures(base, {1}), limited), is_refused("no best state"));
  EXPECT_THAT(run_campaign(base).warnings, testing::ElementsAre(testing::HasSubstr("--states uniform")));
}

}  // namespace
}  // namespace kasteleyn::campaign
