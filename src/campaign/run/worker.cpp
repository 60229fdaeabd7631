#include "campaign/run/worker.hpp"

#include <numeric>

#include "campaign/run/products.hpp"

namespace kasteleyn::campaign {
namespace {

/// A worker hands in what it has after this time, so that little is lost if the process is killed.
constexpr Seconds longest_task{2};

Sample sample_of(const solving::State& state) {
  return {
      .energy = state.energy,
      .gap = state.energy - state.lower_bound,
      .spin_sum = std::accumulate(state.sites.begin(), state.sites.end(), std::int32_t{0}),
      .twist = state.twist,
      .proven = state.is_optimal(),
  };
}

}  // namespace

Family family_at(const Campaign& campaign, std::size_t size) {
  Family family = campaign.family;
  family.lattice.width = campaign.sizes[size].width;
  family.lattice.height = campaign.sizes[size].height;
  return family;
}

SizeInfo describe_size(const Family& family) {
  model::Sampler sampler(family);
  const model::Instance& sample = sampler.draw(0);
  const std::unique_ptr<Controls> controls = choose_controls(family, sample);
  return {
      .width = family.lattice.width,
      .height = family.lattice.height,
      .spin_count = sample.spin_count(),
      .energy_unit = sample.to_energy_difference(1),
      .controls = controls ? controls->name() : "none",
      .control_means = controls ? controls->means() : std::vector<double>{},
  };
}

Worker::Worker(const Campaign& campaign, std::optional<double> sample_time_limit,
               const std::atomic<bool>& abandoned)
    : campaign_(&campaign), abandoned_(&abandoned), sources_(campaign.sizes.size()) {
  options_.time_limit = sample_time_limit;
  options_.should_stop = [&abandoned] { return abandoned.load(); };
}

Outcome Worker::perform(const Task& task) {
  Source& source = source_of(task);
  const Clock::time_point start = Clock::now();
  Outcome outcome;
  outcome.task = task;
  Products products(source.controls.get());
  for (std::uint64_t index = task.range.first; index < task.range.end && !*abandoned_; ++index) {
    const model::Instance& instance = source.sampler.draw(index);
    Sample sample = solve(instance);
    if (!sample.proven && *abandoned_) break;  // The next run solves it afresh.
    sample.index = index;
    outcome.sums.add(sample);
    products.add(sample, instance.couplings);
    if (task.keeps_samples) outcome.samples.push_back(sample);
    outcome.sums.seconds = Seconds(Clock::now() - start).count();
    if (outcome.sums.seconds > longest_task.count()) break;
  }
  products.write_to(outcome.sums);
  return outcome;
}

Worker::Source& Worker::source_of(const Task& task) {
  std::optional<Source>& source = sources_[task.size];
  if (!source) {
    const Family family = family_at(*campaign_, task.size);
    source.emplace(Source{model::Sampler(family), nullptr});
    source->controls = choose_controls(family, source->sampler.draw(task.range.first));
  }
  return *source;
}

Sample Worker::solve(const model::Instance& instance) {
  if (campaign_->observable == Observable::energy) {
    ground_states_.solve(instance, options_, state_);
    return sample_of(state_);
  }
  walls_.solve(instance, options_, wall_);
  Sample sample = sample_of(wall_.periodic);
  sample.wall_energy = wall_.energy();
  sample.wall_length = wall_.bonds.size();
  sample.proven = wall_.is_optimal();
  return sample;
}

}  // namespace kasteleyn::campaign
