// Times each sample of a family under its fixed boundary, and under the extended one, in one process.
//
// anisotropy=K  multiplies the couplings to the right, on a square lattice
// samples=N first=K limit=SECONDS for each sample, and the family's settings

#include <fmt/format.h>

#include "kasteleyn/solve.hpp"
#include "model/instance.hpp"
#include "probe.hpp"

namespace kasteleyn::bench {
namespace {

Model draw(const Settings& settings, std::uint64_t index) {
  auto instance = std::make_shared<model::Instance>(Model::from_family(settings.family(), index).instance());
  if (const auto factor = static_cast<std::int32_t>(settings.count("anisotropy", 1)); factor != 1) {
    auto& couplings = std::get<std::vector<std::int32_t>>(instance->couplings);
    for (std::int32_t& coupling : std::span(couplings).first(instance->graph->grid().value().down_bond(0, 0)))
      coupling *= factor;
  }
  return Model(instance);
}

void run(const Settings& settings) {
  Solver solver;
  fmt::print("extended,fixed,energy,optimal\n");
  for (std::uint32_t k = 0; k < settings.count("samples", 1); ++k) {
    const Model model = draw(settings, settings.count("first", 0) + k);
    const Model extended = model.with_boundary(Boundary::extended);
    if (k == 0) solver.solve(extended);
    const Stopwatch extended_watch;
    solver.solve(extended);
    const double extended_seconds = extended_watch.processor_seconds();

    SolveOptions options;
    options.time_limit = settings.count("limit", 600);
    const Stopwatch fixed_watch;
    const Result result = solver.solve(model, options);
    fmt::print("{},{},{},{:d}\n", extended_seconds, fixed_watch.processor_seconds(),
               result.energy.to_string(), result.status == Status::optimal);
  }
}

}  // namespace
}  // namespace kasteleyn::bench

int main(int argc, char** argv) {
  kasteleyn::bench::run({argc, argv});
}
