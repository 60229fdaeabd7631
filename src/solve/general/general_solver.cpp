#include "solve/general/general_solver.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/stopwatch.hpp"
#include "kasteleyn/error.hpp"
#include "model/source.hpp"
#include "solve/conversion/options.hpp"
#include "solve/extended/extended_solver.hpp"
#include "transfer/order/heuristics.hpp"
#include "transfer/reach.hpp"
#include "transfer/reduce/blocks.hpp"

namespace kasteleyn::solving {
namespace {

constexpr double seconds_between_bounds = 0.5;

/// A low guess at the width of a torus: twice its short side, or the size of a typical layer round a site.
unsigned guess_width(const model::Instance& instance) {
  if (instance.lattice) return 2 * std::min(instance.lattice->width, instance.lattice->height);
  transfer::Network network = transfer::network_of(instance, 0);
  const transfer::Layers layers({network.site_count, std::move(network.edges)},
                                std::array<model::SiteId, 1>{0});
  return static_cast<unsigned>(
      std::ranges::count(layers.distances, layers.distances[layers.sites[layers.sites.size() / 2]]));
}

/// Says when a search on a torus has had its share of time. That is estimated ever more closely, and each
/// estimate is made only when the search has outlasted the one before; so most searches pay for none.
class Patience {
 public:
  Patience(const model::Instance& instance, std::size_t twists, OrderCache& orders)
      : instance_(instance), share_(static_cast<double>(twists) / 2), orders_(orders), limit_(allowance(0)) {}

  bool runs_out_after(std::uint64_t steps) {
    spent_ += static_cast<double>(steps) * search_step_time(instance_.graph->bond_count());
    if (spent_ > limit_ && !std::exchange(has_guessed_, true)) {
      const unsigned width = guess_width(instance_);
      limit_ =
          width > transfer::max_width ? endless : allowance(std::ldexp(sites(), static_cast<int>(width) - 1));
    }
    if (spent_ > limit_ && !std::exchange(has_order_, true)) {
      transfer::Network network = transfer::network_of(instance_, 0);
      transfer::simplify(network);
      const auto order = orders_.order_of(network);
      limit_ = transfer::can_eliminate(network, *order) ? allowance(order->work) : endless;
    }
    return has_run_out();
  }

  [[nodiscard]] bool has_run_out() const { return spent_ > limit_; }

 private:
  static constexpr double endless = std::numeric_limits<double>::infinity();

  [[nodiscard]] double sites() const { return instance_.graph->site_count(); }
  [[nodiscard]] double allowance(double work) const {
    constexpr double least_time = 3e5;
    return least_time + (share_ * transfer_time(instance_.graph->site_count(), work));
  }

  const model::Instance& instance_;
  double share_;
  OrderCache& orders_;
  double limit_;
  double spent_ = 0;
  bool has_guessed_ = false;
  bool has_order_ = false;
};

}  // namespace

std::vector<State> GeneralSolver::solve(const model::Instance& instance, std::span<const model::Twist> wanted,
                                        Method method, const Observer& observer) {
  std::vector<State> states;
  base::Control control = observer.control;
  if (control.on_fraction_done) {
    control.on_fraction_done = [&](double fraction) {
      observer.control.on_fraction_done((static_cast<double>(states.size()) + fraction) /
                                        static_cast<double>(wanted.size()));
    };
  }
  base::Stopwatch since_report;
  const BoundsReport report = [&](Int128 energy, Int128 bound) {
    if (!observer.on_progress || since_report.seconds() < seconds_between_bounds) return;
    observer.on_progress({{}, instance.to_lower_bound(energy), instance.to_lower_bound(bound)});
    since_report = {};
  };
  for (const model::Twist twist : wanted) {
    transfer::Network network = transfer::network_of(instance, twist);
    Outcome outcome = method == Method::transfer
                          ? networks_.eliminate(std::move(network), control)
                          : networks_.solve(std::move(network), instance.source->obstacle, control, report);
    states.push_back(
        {std::move(outcome.spins), twist, outcome.energy, outcome.lower_bound, {}, outcome.means});
  }
  return states;
}

State GeneralSolver::solve(const model::Instance& instance, Method method, const Observer& observer) {
  std::vector<State> states = solve(instance, model::twists_of(instance), method, observer);
  const Int128 bound = std::ranges::min_element(states, {}, &State::lower_bound)->lower_bound;
  State best = std::move(*std::ranges::min_element(states, {}, &State::energy));
  best.lower_bound = bound;
  return best;
}

std::vector<State> GeneralSolver::search_or_eliminate(const model::Instance& instance, const State& extended,
                                                      std::span<const model::Twist> wanted,
                                                      const Observer& observer) {
  Patience patience(instance, wanted.size(), networks_.orders());
  const auto gives_up = [&patience](std::uint64_t steps) { return patience.runs_out_after(steps); };
  std::vector<State> states =
      solve_twists(instance, extended, wanted, {observer.control, observer.on_progress, gives_up});
  for (State& state : states) {
    if (state.is_optimal() || !patience.has_run_out() || observer.control.stopped()) continue;
    State found = std::move(solve(instance, std::array{state.twist}, Method::transfer, observer).front());
    found.certified_bound = state.certified_bound;
    if (found.is_optimal()) state = std::move(found);
  }
  return states;
}

std::vector<State> solve_twists(const model::Instance& instance, std::span<const model::Twist> wanted,
                                const SolveOptions& options) {
  if (options.method != Method::automatic && options.method != Method::transfer) {
    throw InputError(
        fmt::format("method {} finds only the best of a torus's four boundary conditions; use method auto to "
                    "compare them",
                    to_string(options.method)));
  }
  const base::Control control = control_of(options);
  const Observer observer{control, options.on_progress};
  if (options.method == Method::transfer || !instance.graph->has_faces()) {
    return GeneralSolver().solve(instance, wanted, options.method, observer);
  }
  State extended;
  ExtendedSolver().solve(instance.graph, instance.couplings, extended, control, options.certify);
  return GeneralSolver().search_or_eliminate(instance, extended, wanted, observer);
}

}  // namespace kasteleyn::solving
