// Times one kind of sum on seeded samples or on a file, beside a solve of the same sample. Prints CSV.

#include "kasteleyn/sums.hpp"

#include <fmt/format.h>

#include <random>

#include "kasteleyn/io.hpp"
#include "probe.hpp"
#include "sums/arithmetic/big_float.hpp"
#include "sums/elimination/pivoting.hpp"
#include "sums/pfaffian/guided_problem.hpp"
#include "sums/pfaffian/pfaffians.hpp"

namespace kasteleyn::bench {
namespace {

sums::KasteleynMatrix unguided_matrix(const model::Instance& instance) {
  sums::CityPlan plan(instance);
  return sums::KasteleynMatrix::plain(plan, instance.couplings, sums::DualTree(instance.graph->face_count()),
                                      {});
}

/// What can be done without the dual solution: the same elimination with threshold pivoting alone, in many
/// bits.
double unguided_log_z(const model::Instance& instance, double beta) {
  const sums::KasteleynMatrix matrix = unguided_matrix(instance);
  const double rate = beta * instance.unit.to_double();
  const sums::TiePaths no_ties(matrix, instance, {});
  const auto pfaffians = sums::make_pfaffians<sums::BigFloat>(
      matrix, no_ties, {.rate = rate, .bits = 512, .reach = model::max_total_coupling});
  const base::Control control;
  pfaffians->prepare(control, 0);
  sums::Workspace workspace;
  const auto total_coupling =
      static_cast<double>(sums::GuidedProblem(instance, workspace, control).total_coupling);
  return static_cast<double>(pfaffians->total({}).log) + std::log(2) + (rate * total_coupling);
}

/// Returns ln Z or the entropy.
double perform(const std::string& job, const Model& model, const Settings& settings) {
  const double beta = std::stod(settings.text("beta", "1"));
  if (job == "unguided") return unguided_log_z(model.instance(), beta);
  const auto with_shared = [&](auto options) {
    options.threads = settings.count("threads", 1);
    options.draws = settings.count("draws", 0);
    options.correlations = job == "correlations";
    return options;
  };
  if (job == "entropy" || job == "exact" || job == "levels") {
    CountOptions options = with_shared(CountOptions());
    options.exact = job == "exact";
    options.levels = job == "levels" ? all_levels : 0;
    return count_ground_states(model, options).entropy.value();
  }
  ThermalOptions options = with_shared(ThermalOptions());
  options.log_z_only = job != "moments";
  return thermal(model, std::array{beta}, options).rows.at(0).log_z;
}

/// Operations per second: of Eigen's matrix product, and of eliminating a third of a random front.
void print_rates(sums::RowId size) {
  const sums::Floats<double> doubles;
  const auto scope = doubles.enter();
  std::mt19937_64 random(1);
  std::vector<double> entries(std::size_t{size} * size);
  for (double& entry : entries) entry = std::uniform_real_distribution(-1.0, 1.0)(random);
  std::vector<double> product(entries.size());
  const sums::DenseRows rows = {entries.data(), size};
  const Stopwatch product_watch;
  sums::dense_kernels().add_matrix_product(product.data(), size, size, size, rows, rows, size);
  const double cube = std::pow(size, 3);
  const double product_rate = 2 * cube / product_watch.processor_seconds();

  const sums::KasteleynMatrix matrix =
      unguided_matrix(Model::from_family({{.width = 2, .height = 2}, {}}).instance());
  const base::Control control;
  sums::Workers workers(control, 1);
  const sums::Context context(matrix, doubles, workers);
  sums::Front front(context);
  front.reset(size, 2 * size / 3);
  for (sums::RowId i = 0; i < size; ++i) {
    front.set_row(i, {});
    std::copy_n(&entries[std::size_t{i} * size], i, front.matrix().row(i));
  }
  const Stopwatch front_watch;
  sums::Pivoting(front).reduce_whole();
  front.flush();
  fmt::print("product,front\n{},{}\n", product_rate,
             (cube - std::pow(front.size(), 3)) / 3 / front_watch.processor_seconds());
}

void run(const Settings& settings) {
  const std::string job = settings.text("job", "log_z");
  if (job == "rates") return print_rates(settings.count("size", 3000));
  const std::string file = settings.text("file", "");
  fmt::print("solve,processor,wall,value\n");
  for (std::uint32_t index = 0; index < settings.count("samples", 1); ++index) {
    const Model model = file.empty() ? Model::from_family(settings.family(), index) : read_model(file).model;
    double solve_seconds = 0;
    {
      // The second solve has warm memory.
      Solver solver;
      solver.solve(model);
      const Stopwatch watch;
      solver.solve(model);
      solve_seconds = watch.processor_seconds();
    }
    const Stopwatch watch;
    const double value = perform(job, model, settings);
    fmt::print("{},{},{},{}\n", solve_seconds, watch.processor_seconds(), watch.wall_seconds(), value);
  }
}

}  // namespace
}  // namespace kasteleyn::bench

int main(int argc, char** argv) {
  kasteleyn::bench::run({argc, argv});
}
