#include "sums/pfaffian/attempt.hpp"

#include <algorithm>
#include <atomic>
#include <cassert>
#include <cmath>
#include <numbers>

#include "sums/arithmetic/big_float.hpp"
#include "sums/arithmetic/double_double.hpp"

namespace kasteleyn::sums {
namespace {

/// Times the temperature: levels closer than this are merged, which delays fewer rows.
constexpr double least_level_length = 1.0;
/// In the plain form, entries as small as exp(-rate * 2 * depth) still count.
constexpr double greatest_plain_depth = 250;
/// The factored form leaves out weights that lie so many powers of e below the rounding errors, even times
/// the number of states that they may stand for.
constexpr double negligible_exponent = 60;
/// Doubles take exp(-700) for 0 whatever the reach.
constexpr double underflow_exponent = 700;
/// On a lattice one excitation adds entropy along a string, which may run the lattice's length. The
/// triangular antiferromagnet's adds 2 for each row.
constexpr double string_entropy_per_cell = 2.5;

constexpr double error_allowed = 9e-10;
/// Relative. Ratios of counts have no guide, and cost a large sample at zero temperature some digits.
constexpr double entropy_error_allowed = 1e-9;
/// Times the estimate, where the error allowed leaves room. Small matrices have too few pivots to average
/// over.
constexpr double error_margin = 16;
/// Times the difference between two eliminations. It is that much too small by chance once in as many times.
constexpr double second_opinion_margin = 200;
/// The same, where even the worst case is no more than twice the error allowed.
constexpr double near_miss_margin = 20;
constexpr double correlation_error_allowed = 5e-9;
constexpr double heat_capacity_error_allowed = 1e-7;  ///< Relative, or absolute below 1.
constexpr double draw_error_allowed = 1e-6;           ///< In the logarithm of a draw's probability.

/// The cost of weight exp(-exponent), rounded down, or one that exceeds all others.
Int128 cost_with_exponent(double exponent, double rate) {
  return static_cast<Int128>(std::min(exponent / rate, 0x1p125));
}

double whole_entropy(const GuidedProblem& problem) {
  return problem.instance.graph->site_count() * std::numbers::ln2;
}

/// The most entropy that one weight is taken to stand for.
double hidden_entropy(const GuidedProblem& problem) {
  const std::optional<Lattice>& lattice = problem.instance.lattice;
  if (!lattice) return whole_entropy(problem);
  return std::min(whole_entropy(problem), string_entropy_per_cell * (lattice->width + lattice->height));
}

Int128 reach_of(const GuidedProblem& problem, const Attempt::Plan& plan) {
  if (!plan.is_factored) return cost_with_exponent(1, 0);
  const double rounding = static_cast<double>(plan.bits) * std::numbers::ln2;
  return cost_with_exponent(rounding + negligible_exponent + hidden_entropy(problem), plan.rate);
}

/// Whether a weight that underflowed could have mattered, to judge by the entropy that the entries showed. A
/// state has several entries, and a pivot of 0 enlarges some by the precision.
bool may_have_underflowed(const GuidedProblem& problem, const Attempt::Plan& plan, double largest_entry) {
  if (plan.bits > double_double_bits || std::isinf(plan.rate) ||
      whole_entropy(problem) < underflow_exponent - 100)
    return false;
  return std::log(largest_entry) > underflow_exponent / 4;
}

double allowed_error_of(const GuidedProblem& problem, double rate, const Question& question,
                        const Answer& answer) {
  if (std::isinf(rate)) {
    const double allowed = std::max(error_allowed, entropy_error_allowed * answer.log_sum);
    const bool has_correlations = question.bond_correlations || !question.pairs.empty();
    return has_correlations ? std::min(allowed, 20 * correlation_error_allowed) : allowed;
  }
  // The last digits of ln Z may be more, but the entropy and the correlations need the sum's own.
  const double ground_term = std::min(rate * std::abs(static_cast<double>(answer.reference)),
                                      16.0 * problem.instance.graph->bond_count());
  return error_allowed + (0x1p-52 * (ground_term + std::abs(answer.log_sum)));
}

KasteleynMatrix matrix_for(const GuidedProblem& problem, const Attempt::Plan& plan,
                           const base::Control& control) {
  DualTree tree(problem.dual_solution, cost_with_exponent(least_level_length, plan.rate) + 1);
  const model::Couplings& couplings = problem.instance.couplings;
  return plan.is_factored ? KasteleynMatrix::factored(*problem.plan, couplings, std::move(tree),
                                                      reach_of(problem, plan), control)
                          : KasteleynMatrix::plain(*problem.plan, couplings, std::move(tree), control);
}

void flip_pieces(std::span<const model::SiteId> roots, RandomStream& random,
                 std::vector<std::int8_t>& sites) {
  std::vector<std::int8_t> signs(std::max<std::size_t>(roots.size(), 1));
  for (model::SiteId site = 0; site < sites.size(); ++site) {
    const model::SiteId root = roots.empty() ? 0 : roots[site];
    if (root == site) signs[root] = random.coin() ? 1 : -1;
    sites[site] = static_cast<std::int8_t>(sites[site] * signs[root]);
  }
}

}  // namespace

bool Attempt::fits_plain_form(const GuidedProblem& problem, double rate) {
  if (std::isinf(rate)) return false;
  const Int128 limit = cost_with_exponent(greatest_plain_depth, rate);
  const auto& branches = problem.dual_solution.branches;
  for (std::uint32_t id = 0; id < branches.size(); ++id) {
    if (branches[id].depth > limit) return false;
  }
  return true;
}

bool Attempt::reaches(const GuidedProblem& problem, double rate, Int128 cost) {
  return cost <= reach_of(problem, {.rate = rate, .is_factored = true});
}

Attempt::Attempt(const GuidedProblem& problem, const Plan& plan, const base::Control& control,
                 std::span<const Tie> ties)
    : problem_(problem),
      plan_(plan),
      matrix_(matrix_for(problem, plan, control)),
      tie_paths_(matrix_, problem.instance, ties) {
  const Pfaffians::Settings settings = {
      .rate = plan.rate,
      .rate_step = std::max(plan.rate, 1 / static_cast<double>(problem.largest_coupling + 1)),
      .bits = plan.bits,
      .reach = reach_of(problem, plan),
      .moments = plan.moments,
      .correlations = plan.correlations,
      .draws = plan.draws};
  const auto make = plan.bits < double_double_bits    ? make_pfaffians<double>
                    : plan.bits == double_double_bits ? make_pfaffians<DoubleDouble>
                                                      : make_pfaffians<BigFloat>;
  pfaffians_ = make(matrix_, tie_paths_, settings);
}

std::optional<Answer> Attempt::answer(std::optional<model::Twist> twist, const Question& question,
                                      std::optional<Int128> only_energy, const base::Control& control,
                                      std::span<const Tie> ties) {
  assert(tie_paths_.serve(ties) && (ties.empty() || question.draws == 0));
  const Pfaffians::Selection selection = {twist, tie_paths_.odd_among(ties)};
  pfaffians_->prepare(control, (question.bond_correlations ? 2 : 0) +
                                   static_cast<double>(question.pairs.size() + question.draws));
  const Pfaffians::Total total = pfaffians_->total(selection);

  // What the matrix's form counts as the cost of the ground state.
  const Int128 cost =
      problem_.cost_of(problem_.extended.energy) - (matrix_.is_factored ? matrix_.tree.total_length() : 0);
  const long double shift = cost == 0 ? 0 : plan_.rate * static_cast<long double>(cost);
  Answer answer;
  answer.reference = problem_.extended.energy;
  answer.log_sum =
      static_cast<double>(total.log + shift + (problem_.piece_count * std::numbers::ln2_v<long double>));
  const double allowed_error = allowed_error_of(problem_, plan_.rate, question, answer);
  // A second elimination shows whether the pivots erred alike, which is half of the estimate at least.
  const double least_error = total.error / 2;
  if (!(least_error <= allowed_error) || std::isinf(least_error) ||
      may_have_underflowed(problem_, plan_, total.largest_entry)) {
    return {};
  }
  double error = total.error + total.forced_error;
  if (!(error <= allowed_error)) {
    const auto difference = static_cast<double>(std::abs(pfaffians_->second_opinion(selection) - total.log));
    error = difference * (error <= 2 * allowed_error ? near_miss_margin : second_opinion_margin);
    if (!(error <= allowed_error)) return {};
    error = std::max(error, least_error);
  }
  answer.log_sum_error =
      std::min(error_margin * error, allowed_error) + (0x1p-53 * std::abs(static_cast<double>(shift)));
  // No sum is less than the weight of a state in it.
  if (problem_.has_extended_state(twist, ties) && answer.log_sum < 0) return {};

  if (question.moments) {
    answer.mean_excess = total.mean_cost - static_cast<double>(cost);
    answer.variance = std::max(total.variance, 0.0);
    answer.variance_error = total.variance_error;
    const double allowed =
        heat_capacity_error_allowed * std::max(total.variance, 1 / plan_.rate / plan_.rate);
    if (plan_.rate * answer.mean_excess < -1e-3) return {};
    if (!(total.variance_error <= allowed) || !std::isfinite(total.mean_cost + total.variance)) return {};
  }
  for (const SitePair& pair : question.pairs) {
    const Pfaffians::Estimate found = pair_correlation(selection, pair);
    // Forced pivots that are no smaller than those of the total have proven as harmless.
    const double pair_error =
        found.error +
        (found.forced_error <= 4 * total.forced_error ? 0 : found.forced_error - (4 * total.forced_error));
    if (!(pair_error <= correlation_error_allowed + total.error) || !std::isfinite(found.value)) return {};
    answer.pair_correlations.push_back(std::clamp(found.value, -1.0, 1.0));
  }
  if (question.bond_correlations) answer.bond_correlations = bond_correlations(selection, total);
  for (double& correlation : answer.bond_correlations) {
    if (!(std::abs(correlation) <= 1 + correlation_error_allowed + answer.log_sum_error)) return {};
    correlation = std::clamp(correlation, -1.0, 1.0);
  }
  if (question.draws > 0 && !draw(selection, question, only_energy, answer)) return {};
  return answer;
}

std::vector<double> Attempt::bond_correlations(Pfaffians::Selection selection,
                                               const Pfaffians::Total& total) {
  const model::Graph& graph = *problem_.instance.graph;
  const std::vector<Dissection::Node>& nodes = matrix_.dissection->nodes;
  // Under a single twist, the signs on the seams can be put in afterwards.
  std::vector<model::Twist> seams(nodes.size());
  for (NodeId node = 0; node < nodes.size() && !selection.twist; ++node) {
    if (nodes[node].original < graph.bond_count()) seams[node] = graph.bond(nodes[node].original).seams;
  }
  const std::vector<double> by_node = pfaffians_->mean_broken(selection, seams);
  std::vector<double> values(graph.bond_count());
  for (NodeId node = 0; node < nodes.size(); ++node) {
    if (nodes[node].original < values.size()) values[nodes[node].original] = by_node[node];
  }
  for (model::BondId id = 0; id < values.size(); ++id) {
    const double mean_sign = total.mean_signs[graph.bond(id).seams];
    const double satisfied = mean_sign - (2 * values[id] * (selection.twist ? mean_sign : 1));
    values[id] = model::coupling_at(problem_.instance.couplings, id) < 0 ? -satisfied : satisfied;
  }
  return values;
}

Pfaffians::Estimate Attempt::pair_correlation(Pfaffians::Selection selection, SitePair pair) {
  if (pair[0] == pair[1]) return {1, 0};
  const std::optional<NodePath> path = path_between(matrix_, problem_.instance, pair);
  if (!path) return {0, 0};
  Pfaffians::Estimate product = pfaffians_->mean_product(selection, path->nodes, path->seams);
  product.value *= path->sign;
  return product;
}

// Returns whether each draw's probability came out as its weight over the sum.
bool Attempt::draw(Pfaffians::Selection selection, const Question& question,
                   std::optional<Int128> only_energy, Answer& answer) {
  const model::Instance& instance = problem_.instance;
  const model::Graph& graph = *instance.graph;
  const std::vector<Dissection::Node>& nodes = matrix_.dissection->nodes;
  const std::vector<model::SiteId> roots =
      problem_.piece_count > 1 ? piece_roots(graph) : std::vector<model::SiteId>();
  const double log_sum = answer.log_sum - (problem_.piece_count * std::numbers::ln2);
  std::atomic<bool> all_hold = true;
  answer.draws.resize(question.draws);
  pfaffians_->draw(
      selection, question,
      [&](std::uint64_t index, std::span<const std::uint8_t> sides, double log_probability,
          RandomStream& random) {
        model::BondSet broken(graph.bond_count());
        for (NodeId node = 0; node < nodes.size(); ++node) {
          if (nodes[node].original < broken.size())
            broken[nodes[node].original] = sides[node] ^ matrix_.nodes[node].owner;
        }
        solving::State& state = answer.draws[index];
        solving::assign_spins(graph, instance.couplings, broken, state);
        flip_pieces(roots, random, state.sites);
        const Int128 excess = state.energy - answer.reference;
        const double log_weight = excess == 0 ? 0 : -plan_.rate * static_cast<double>(excess);
        const double miss = std::abs(log_probability + log_sum - log_weight);
        if (!(miss <= draw_error_allowed + answer.log_sum_error + (0x1p-48 * std::abs(log_sum))) ||
            state.twist != selection.twist.value_or(state.twist))
          all_hold = false;
        return !all_hold || state.energy == only_energy.value_or(state.energy);
      });
  return all_hold;
}

}  // namespace kasteleyn::sums
