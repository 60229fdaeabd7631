#include "solve/general/held_spins.hpp"

#include <algorithm>

#include "base/memory.hpp"
#include "solve/branching/crossing_search.hpp"
#include "solve/extended/extended_solver.hpp"
#include "solve/fixed_boundary/fixed_boundary.hpp"

namespace kasteleyn::solving {
namespace {

constexpr double time_per_visit = 30;

class HeldSpinSearch {
 public:
  HeldSpinSearch(const transfer::Network& network, const transfer::NearEmbedding& embedding,
                 double allowed_time, const base::Control& control, const BoundsReport& report)
      : network_(network),
        embedding_(embedding),
        time_left_(allowed_time),
        control_(control),
        report_(report) {
    best_.spins.assign(network.site_count, 1);
    best_.energy = network.energy(best_.spins);
    best_.means = {.matching = embedding.in_the_way() == 0, .branching = embedding.in_the_way() > 0};
  }

  Outcome run() && {
    // Every choice gets its matching first, so that the searches start with the likeliest, and most need
    // none.
    for (std::uint32_t choice = 0; choice < embedding_.choice_count(); ++choice) {
      bounds_.emplace_back(choice > 0 && control_.stopped() ? -network_.strength() : relax(choice), choice);
      if (control_.on_fraction_done && !embedding_.held.empty()) {
        control_.on_fraction_done(static_cast<double>(choice) / embedding_.choice_count());
      }
    }
    std::ranges::sort(bounds_);
    best_.lower_bound = best_.energy;
    for (next_ = 1; next_ <= bounds_.size(); ++next_) {
      auto [bound, choice] = bounds_[next_ - 1];
      if (bound < best_.energy && !is_over(0)) bound = std::max(bound, search(choice));
      best_.lower_bound = std::min({best_.lower_bound, bound, best_.energy});
    }
    return std::move(best_);
  }

 private:
  /// The frame's problem for one choice.
  struct Case {
    transfer::Spins signs;
    Int128 constant = 0;
    transfer::Network filled;
    model::Instance embedded;

    Case(const transfer::Network& network, const transfer::NearEmbedding& embedding, std::uint32_t choice)
        : signs(embedding.signs(choice)), filled(embedding.fill(network, signs, constant)) {
      embedded.graph = embedding.graph;
      embedded.couplings = embedded_couplings(*embedding.graph, filled);
    }
  };

  bool is_over(double time) {
    time_left_ -= time;
    return time_left_ < 0 || control_.stopped();
  }

  void offer(const Case& problem, std::span<const std::int8_t> sites) {
    transfer::Spins spins = embedding_.restore(sites, problem.signs);
    const Int128 energy = network_.energy(spins);
    if (energy >= best_.energy) return;
    best_.energy = energy;
    best_.spins = std::move(spins);
  }

  /// Returns a bound.
  Int128 relax(std::uint32_t choice) {
    const Case problem(network_, embedding_, choice);
    base::Control control = control_;
    if (!embedding_.held.empty()) control.on_fraction_done = nullptr;
    engine_.solve(embedding_.graph, problem.embedded.couplings, state_, control);
    offer(problem, state_.sites);
    Int128 bound = state_.lower_bound + problem.constant;
    for (const Int128 coupling :
         std::span(problem.filled.couplings).subspan(embedding_.graph->bond_count())) {
      bound -= std::max(coupling, -coupling);
    }
    return bound;
  }

  void tell(Int128 energy, Int128 bound) const {
    energy = std::min(energy, best_.energy);
    if (next_ < bounds_.size()) bound = std::min(bound, bounds_[next_].first);
    if (report_) report_(energy, std::min({bound, energy, best_.lower_bound}));
  }

  /// Returns a bound, unless that would be beyond the best energy.
  Int128 search(std::uint32_t choice) {
    const Case problem(network_, embedding_, choice);
    if (embedding_.left_out_count() == 0) return search_torus(problem);
    base::require_memory(search_bytes_per_bond * network_.edges.size(),
                         "the search over the bonds in the way");
    const SearchWatcher watcher = [&](Int128 energy, Int128 bound, std::uint64_t visits) {
      tell(energy + problem.constant, bound + problem.constant);
      return is_over(time_per_visit * static_cast<double>(visits));
    };
    const Outcome found =
        search_crossings(*embedding_.graph, problem.filled, best_.energy - problem.constant, watcher);
    offer(problem, found.spins);
    return found.lower_bound + problem.constant;
  }

  Int128 search_torus(const Case& problem) {
    const base::Control control{
        .should_stop = [&] { return is_over(search_step_time(network_.edges.size())); },
        .on_fraction_done = {}};
    const std::function<void(const Progress&)> on_progress = [&](const Progress& progress) {
      tell(progress.best_energy->mantissa + problem.constant,
           progress.lower_bound->mantissa + problem.constant);
    };
    engine_.solve(embedding_.graph, problem.embedded.couplings, state_);
    const State found =
        solve_twists(problem.embedded, state_, std::array<model::Twist, 1>{0}, {control, on_progress})
            .front();
    offer(problem, found.sites);
    return found.lower_bound + problem.constant;
  }

  const transfer::Network& network_;
  const transfer::NearEmbedding& embedding_;
  double time_left_;
  const base::Control& control_;
  const BoundsReport& report_;
  ExtendedSolver engine_;
  State state_;
  std::vector<std::pair<Int128, std::uint32_t>> bounds_;  ///< For each choice.
  std::size_t next_ = 0;                                  ///< After the one being searched.
  Outcome best_;
};

}  // namespace

Outcome branch_on_held_spins(const transfer::Network& network, const transfer::NearEmbedding& embedding,
                             double allowed_time, const base::Control& control, const BoundsReport& report) {
  return HeldSpinSearch(network, embedding, allowed_time, control, report).run();
}

}  // namespace kasteleyn::solving
