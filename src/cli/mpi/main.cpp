#include <mpi.h>

#include <algorithm>
#include <cstdio>

#include "cli/campaign/commands.hpp"
#include "cli/common/stop_signal.hpp"
#include "cli/mpi/cluster.hpp"

namespace kasteleyn::cli::mpi {
namespace {

std::optional<Report> run_as_rank(const Campaign& campaign, CampaignOptions options, int rank, int ranks) {
  options.threads = std::max(options.threads, 1U);
  if (rank != 0) {
    serve(campaign, options);
    return std::nullopt;
  }
  Cluster cluster(campaign, options, ranks);
  return campaign::run_on(cluster, campaign, options);
}

int run_rank(int argc, char** argv) {
  int rank = 0;
  int ranks = 1;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  // Every rank reads the same command line, and rank 0 alone answers it.
  if (rank != 0 && (std::freopen("/dev/null", "w", stdout) == nullptr ||
                    std::freopen("/dev/null", "w", stderr) == nullptr)) {
    MPI_Abort(MPI_COMM_WORLD, static_cast<int>(ExitCode::failure));
  }
  Command sample = sample_command([&](const Campaign& campaign, const CampaignOptions& options) {
    return run_as_rank(campaign, options, rank, ranks);
  });
  std::ranges::find(sample.options, "--threads", &Option::name)->help =
      "The number of threads of each rank (default 1)";
  const int code = run_program("kasteleyn-mpi", {sample}, argc, argv);
  return rank == 0 ? code : 0;
}

}  // namespace
}  // namespace kasteleyn::cli::mpi

int main(int argc, char** argv) {
  kasteleyn::cli::catch_stop_signals();
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  const int code = kasteleyn::cli::mpi::run_rank(argc, argv);
  MPI_Finalize();
  return code;
}
