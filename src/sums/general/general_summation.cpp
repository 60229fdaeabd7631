#include "sums/general/general_summation.hpp"

#include <algorithm>
#include <cmath>
#include <string>

#include "base/memory.hpp"
#include "kasteleyn/error.hpp"
#include "model/source.hpp"
#include "solve/general/routes.hpp"
#include "sums/general/network_sum.hpp"
#include "transfer/elimination.hpp"
#include "transfer/obstacles/holding.hpp"
#include "transfer/reach.hpp"

namespace kasteleyn::sums {
namespace {

// Rough times, in nanoseconds.
constexpr double sum_time_per_entry = 5;
constexpr double pfaffian_time_per_bond = 5000;
/// Looking for another way would take as long.
constexpr double short_time = 2e8;

void drop_zero_bonds(transfer::Network& network) {
  transfer::Network kept{network.site_count, {}, {}, network.anchor};
  for (std::size_t bond = 0; bond < network.edges.size(); ++bond) {
    if (network.couplings[bond] != 0)
      kept.add(network.edges[bond].a, network.edges[bond].b, network.couplings[bond]);
  }
  network = std::move(kept);
}

/// Of the time of one Pfaffian. Bonds that are left out make the Pfaffians cancel, which takes more bits.
std::size_t doublings_of(const transfer::NearEmbedding& embedding) {
  return embedding.in_the_way() + (embedding.left_out_count() > 0 ? 3 : 0);
}

std::optional<transfer::NearEmbedding> embed_for_sums(const transfer::Network& block) {
  std::optional<transfer::NearEmbedding> near = transfer::find_near_embedding(block);
  if (!near || near->in_the_way() > transfer::most_in_a_sums_way) return std::nullopt;
  if (near->left_out_count() == 0) return near;
  const std::size_t limit = std::min(doublings_of(*near), transfer::most_in_a_sums_way);
  if (auto holding = transfer::hold_instead(block, *near, limit)) return holding;
  if (!transfer::has_ways_round(*near)) return std::nullopt;
  return near;
}

class GeneralSummation final : public Summation {
 public:
  GeneralSummation(const model::Instance& instance, Method method, Workspace& workspace)
      : instance_(instance), is_forced_(method == Method::transfer), workspace_(workspace) {
    sum_for(model::twists_of(instance).front(), false);
  }

  [[nodiscard]] std::string_view name() const override { return name_; }

  Answer sum(const Ensemble& ensemble, const Question& question, const base::Control& control) override {
    Totals totals = total(ensemble, question, control);
    if (!totals.rigid.empty()) rigid_[ensemble.twist] = std::move(totals.rigid);
    for (solving::State& draw : totals.draws) {
      draw.energy = model::energy_of(*instance_.graph, instance_.couplings, draw.sites, draw.twist);
    }
    return std::move(static_cast<Answer&>(totals));
  }

  std::vector<Level> lowest_levels(const Ensemble& ensemble, std::uint64_t count,
                                   const base::Control& control) override {
    const std::vector<model::Twist> twists = twists_in(ensemble);
    Spectrum spectrum;
    try {
      for (std::size_t k = 0; k < twists.size(); ++k) {
        const base::Control steering = control_of_part(control, k, twists.size());
        for (const auto& [energy, states] : sum_for(twists[k], false).lowest_levels(count, steering))
          spectrum[energy] += states;
      }
    } catch (const transfer::Stopped&) {
      throw Stopped();
    }
    keep_lowest(spectrum, count);
    std::vector<Level> levels;
    for (const auto& [energy, states] : spectrum) levels.push_back({energy, states.get_str()});
    return levels;
  }

  model::BondSet rigid_bonds(const Ensemble& ensemble, std::span<const double> /*correlations*/,
                             const base::Control& control) override {
    if (const auto found = rigid_.find(ensemble.twist); found != rigid_.end()) return found->second;
    return total(ensemble, {.bond_correlations = true, .pairs = {}}, control).rigid;
  }

 private:
  static std::vector<model::Twist> twists_in(const Ensemble& ensemble) {
    if (ensemble.twist) return {*ensemble.twist};
    return {0, model::twist_x, model::twist_y, model::twist_x | model::twist_y};
  }

  Totals total(const Ensemble& ensemble, const Question& question, const base::Control& control) {
    const std::vector<model::Twist> twists = twists_in(ensemble);
    const auto part = [&](std::size_t k, const Question& asked, const base::Control& steering) {
      Totals totals = sum_for(twists[k], asked.bond_correlations).sum(ensemble.rate, asked, steering);
      for (solving::State& draw : totals.draws) draw.twist = twists[k];
      return totals;
    };
    try {
      return sum_of_parts(twists.size(), ensemble.rate, question, control, part);
    } catch (const transfer::Stopped&) {
      throw Stopped();
    }
  }

  /// Bonds that are 0 would only widen the graph, unless their correlations are wanted.
  NetworkSum& sum_for(model::Twist twist, bool with_zeros) {
    transfer::Network network = transfer::network_of(instance_, twist);
    with_zeros = with_zeros && std::ranges::count(network.couplings, 0) > 0;
    std::unique_ptr<NetworkSum>& sum = sums_[{twist, with_zeros}];
    if (sum) return *sum;
    if (!with_zeros) drop_zero_bonds(network);
    try {
      sum = plan(std::move(network));
    } catch (const UnsolvableError&) {
      if (!with_zeros) throw;
      throw UnsolvableError(
          "the correlations on all bonds need those whose coupling is 0 as well, and with them the graph is "
          "too wide; "
          "leave out --correlations and name the spins with --pair, or remove those bonds from the model");
    }
    return *sum;
  }

  std::unique_ptr<NetworkSum> plan(transfer::Network network) {
    std::shared_ptr<const transfer::Order> order = orders_.order_of(network);
    if (is_forced_ || is_quick(network, *order)) return eliminate(std::move(network), std::move(order));
    std::vector<transfer::Part> blocks = transfer::split_into_blocks(network);
    if (blocks.size() == 1 && blocks.front().sites.size() == network.site_count &&
        blocks.front().bonds.size() == network.edges.size()) {
      return plan_block(std::move(network), std::move(order));
    }
    std::vector<std::unique_ptr<NetworkSum>> sums;
    for (transfer::Part& block : blocks) {
      order = orders_.order_of(block.network);
      sums.push_back(plan_block(std::move(block.network), std::move(order)));
    }
    return sum_by_blocks(std::move(network), std::move(blocks), std::move(sums));
  }

  static bool is_quick(const transfer::Network& network, const transfer::Order& order) {
    return sum_time_per_entry * order.work <
           short_time + (pfaffian_time_per_bond * static_cast<double>(network.edges.size()));
  }

  static double bytes_of(const transfer::Network& network, const transfer::Order& order) {
    return order.is_usable() ? transfer::Elimination{network, order, {}}.weight_bytes() : HUGE_VAL;
  }

  static bool fits(const transfer::Network& network, const transfer::Order& order) {
    constexpr unsigned always_fits = 16;
    return order.width <= always_fits ||
           bytes_of(network, order) <= static_cast<double>(base::available_memory());
  }

  std::unique_ptr<NetworkSum> plan_block(transfer::Network block,
                                         std::shared_ptr<const transfer::Order> order) {
    std::optional<transfer::NearEmbedding> embedding =
        is_quick(block, *order) ? std::nullopt : embed_for_sums(block);
    if (!embedding) return eliminate(std::move(block), std::move(order));
    const double time = std::ldexp(pfaffian_time_per_bond * static_cast<double>(block.edges.size()),
                                   static_cast<int>(doublings_of(*embedding)));
    if (sum_time_per_entry * order->work < time && fits(block, *order))
      return eliminate(std::move(block), std::move(order));
    note(embedding->in_the_way() == 0 ? uses_pfaffian_ : uses_branching_);
    return sum_by_holding(std::move(block), std::move(*embedding), workspace_);
  }

  std::unique_ptr<NetworkSum> eliminate(transfer::Network network,
                                        std::shared_ptr<const transfer::Order> order) {
    if (!fits(network, *order)) {
      transfer::refuse_sum(*order, bytes_of(network, *order), is_forced_ ? "" : instance_.source->obstacle);
    }
    note(uses_transfer_);
    return sum_by_transfer(std::move(network), std::move(order));
  }

  void note(bool& use) {
    use = true;
    name_ = std::string(uses_transfer_ ? "+transfer" : "") + (uses_pfaffian_ ? "+pfaffian" : "") +
            (uses_branching_ ? "+branching" : "");
    name_.erase(0, 1);
  }

  const model::Instance& instance_;
  bool is_forced_;
  Workspace& workspace_;
  solving::OrderCache orders_;
  bool uses_transfer_ = false;
  bool uses_pfaffian_ = false;
  bool uses_branching_ = false;
  std::string name_;
  std::map<std::pair<model::Twist, bool>, std::unique_ptr<NetworkSum>>
      sums_;  ///< By twist, and with zeros or not.
  std::map<std::optional<model::Twist>, model::BondSet> rigid_;
};

}  // namespace

std::unique_ptr<Summation> general_summation(const model::Instance& instance, Method method,
                                             Workspace& workspace) {
  return std::make_unique<GeneralSummation>(instance, method, workspace);
}

}  // namespace kasteleyn::sums
