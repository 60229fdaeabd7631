// Times the samples of a family, one CSV row each. Generating them is not timed.
//
// solver=auto|city|barahona|bieche  a whole solve by one Solver, spins included
// solver=lemon                      only LEMON's matching on Kasteleyn cities
// couplings=frustrated|wide         the fully frustrated square lattice, or sizes spread over 50 bits
// couplings=flipped|holes|half      that lattice with 1% of its bonds flipped; or frustrated but for 2%
//                                   of its plaquettes, or just where x < y
// couplings=doubles                 Gaussian, with all 53 bits of each
// samples=N first=K threads=T warm=0|1, and the family's settings

#include <fmt/format.h>
#include <malloc.h>

#include <cmath>
#include <functional>
#include <random>

#include "kasteleyn/solve.hpp"
#include "model/sampler.hpp"
#include "peers/lemon.hpp"
#include "probe.hpp"
#include "solve/conversion/options.hpp"
#include "solve/matching/cities.hpp"

namespace kasteleyn::bench {
namespace {

/// All ferromagnetic but the downward bonds of every other column.
std::vector<std::int32_t> fully_frustrated(const model::SquareGrid& grid) {
  std::vector<std::int32_t> couplings(grid.bond_count(), 1);
  for (std::uint32_t y = 0; y < grid.down_bond_rows(); ++y) {
    for (std::uint32_t x = 0; x < grid.width; x += 2) couplings[grid.down_bond(x, y)] = -1;
  }
  return couplings;
}

/// Unit couplings on a torus. The last plaquette may differ, since an even number must be frustrated.
std::vector<std::int32_t> frustrated_where(
    const model::SquareGrid& grid, const std::function<bool(std::uint32_t, std::uint32_t)>& is_frustrated) {
  std::vector<std::int32_t> couplings(grid.bond_count(), 1);
  const std::uint32_t last = grid.width - 1;
  for (std::uint32_t y = 0; y < grid.height; ++y) {
    std::int32_t sign = 1;
    for (std::uint32_t x = 0; x <= last; ++x) {
      couplings[grid.down_bond(x, y)] = sign;
      if (is_frustrated(x, y)) sign = -sign;
    }
    if (y + 1 < grid.height)
      couplings[grid.right_bond(last, y + 1)] = sign * couplings[grid.right_bond(last, y)];
  }
  return couplings;
}

std::vector<std::int32_t> densely_frustrated(std::string_view kind, const model::SquareGrid& grid,
                                             std::uint64_t index) {
  std::mt19937_64 random(index);
  if (kind == "holes")
    return frustrated_where(grid, [&](std::uint32_t, std::uint32_t) { return random() % 50 != 0; });
  if (kind == "half") return frustrated_where(grid, std::less());
  std::vector<std::int32_t> couplings = fully_frustrated(grid);
  for (std::int32_t& coupling : couplings) {
    if (kind == "flipped" && random() % 100 == 0) coupling = -coupling;
  }
  return couplings;
}

model::Couplings log_uniform(std::size_t count, std::uint64_t index) {
  std::mt19937_64 random(index);
  std::vector<std::int64_t> couplings(count);
  for (std::int64_t& coupling : couplings) {
    const auto bits = static_cast<std::int64_t>(random());
    coupling = bits >> (3 + (random() % 50));
  }
  return couplings;
}

model::Couplings gaussian_doubles(std::size_t count, std::uint64_t index) {
  constexpr int unit_exponent = -90;
  std::mt19937_64 random(index);
  std::normal_distribution normal;
  std::vector<Int128> couplings(count);
  for (Int128& coupling : couplings)
    coupling = static_cast<Int128>(std::ldexp(normal(random), -unit_exponent));
  return couplings;
}

Model draw(model::Sampler& sampler, const Settings& settings, std::uint64_t index) {
  auto instance = std::make_shared<model::Instance>(sampler.draw(index));
  const std::string couplings = settings.text("couplings", "drawn");
  if (couplings == "wide") {
    instance->couplings = log_uniform(instance->graph->bond_count(), index);
  } else if (couplings == "doubles") {
    instance->couplings = gaussian_doubles(instance->graph->bond_count(), index);
  } else if (couplings != "drawn") {
    instance->couplings = densely_frustrated(couplings, instance->graph->grid().value(), index);
  }
  return Model(instance);
}

/// Touches this much heap and keeps it in the process, so that LEMON meets no page faults.
void warm_heap(std::size_t bytes) {
  constexpr std::size_t block_bytes = 1 << 20;
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, -1);
  const std::vector blocks((bytes / block_bytes) + 1, std::vector<char>(block_bytes, 1));
}

void time_lemon(const Model& model, bool warm) {
  const model::Instance& instance = model.instance();
  const solving::State start = solving::initial_state(instance, {});
  const solving::MatchingGraph cities = kasteleyn_cities(*instance.graph, instance.couplings, start).graph;
  if (warm) warm_heap(solving::matching_bytes(cities.node_count, cities.edges.size()));
  const TimedMatching matching = time_matching(cities);
  const Number energy = instance.to_energy(start.energy + (2 * matching.weight), {}, 0);
  fmt::print("{0},{0},{1},1,{2},{3},\n", matching.processor_seconds, energy.to_string(), model.spin_count(),
             model.bond_count());
}

void time_solver(Solver& solver, const Model& model, const SolveOptions& options, bool warm) {
  if (warm) solver.solve(model, options);
  const Stopwatch watch;
  const Result result = solver.solve(model, options);
  const double processor = watch.processor_seconds();
  const double wall = watch.wall_seconds();
  const std::string_view spins(reinterpret_cast<const char*>(result.spins.data()), result.spins.size());
  fmt::print("{},{},{},{:d},{},{},{:x}\n", processor, wall, result.energy.to_string(),
             result.status == Status::optimal, model.spin_count(), model.bond_count(),
             std::hash<std::string_view>()(spins));
}

void run(const Settings& settings) {
  const std::string name = settings.text("solver", "auto");
  SolveOptions options;
  if (name != "lemon") options.method = method_from_string(name);
  options.threads = settings.count("threads", 1);
  model::Sampler sampler(settings.family());
  Solver solver;
  fmt::print("processor,wall,energy,optimal,spin_count,bond_count,spins_hash\n");
  for (std::uint32_t k = 0; k < settings.count("samples", 1); ++k) {
    const Model model = draw(sampler, settings, settings.count("first", 0) + k);
    const bool warm = k == 0 && settings.count("warm", 1) != 0;
    if (name == "lemon") {
      time_lemon(model, warm);
    } else {
      time_solver(solver, model, options, warm);
    }
  }
}

}  // namespace
}  // namespace kasteleyn::bench

int main(int argc, char** argv) {
  kasteleyn::bench::run({argc, argv});
}
