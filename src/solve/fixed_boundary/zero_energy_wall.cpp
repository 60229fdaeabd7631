#include "solve/fixed_boundary/zero_energy_wall.hpp"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "base/arithmetic.hpp"
#include "model/embedding/adjacency.hpp"
#include "solve/fixed_boundary/twist_search.hpp"
#include "transfer/elimination.hpp"
#include "transfer/reach.hpp"
#include "transfer/reduce/folding.hpp"

namespace kasteleyn::solving {
namespace {

/// Disjoint sets of sites or of faces, which keep track of the seams, or the cycles, that a way crosses.
class WindingSets {
 public:
  explicit WindingSets(std::uint32_t size) : copies_(size * twist_count) {}

  std::uint32_t root(std::uint32_t member) { return copies_.find(member * twist_count) / twist_count; }
  model::Twist way_to_root(std::uint32_t member) { return copies_.find(member * twist_count) % twist_count; }

  /// Returns the winding of the loop that the link closes, or 0 if it closes none.
  model::Twist join(std::uint32_t a, std::uint32_t b, model::Twist link) {
    if (root(a) == root(b)) return way_to_root(a) ^ link ^ way_to_root(b);
    for (unsigned sheet = 0; sheet < twist_count; ++sheet)
      copies_.join((a * twist_count) + sheet, (b * twist_count) + (sheet ^ link));
    return 0;
  }

 private:
  model::Pieces copies_;
};

/// A bond without slack, which a ground state may break.
struct TightBond {
  model::BondId id;
  model::Bond bond;
  Int128 depth;   ///< Of the highest point on the way between its faces, in the dual solution's tree.
  Int128 length;  ///< Of that way.
};

/// Adds the bonds that have slack in another optimal dual solution, which comes from numbering the faces at
/// random. No ground state breaks those either.
void add_bonds_with_slack(SearchContext& context, model::BondSet& rigid) {
  const model::Graph& graph = context.torus.graph;
  std::vector<model::FaceId> numbers(graph.face_count());
  for (model::FaceId face = 0; face < numbers.size(); ++face) {
    numbers[face] = face;
    std::swap(numbers[face], numbers[context.random() % (face + 1)]);
  }
  std::vector<model::Bond> bonds;
  std::vector<Int128> couplings;  // Negative where the ground state breaks the bond.
  for (model::BondId id = 0; id < graph.bond_count(); ++id) {
    bonds.push_back({.left = numbers[graph.bond(id).left], .right = numbers[graph.bond(id).right]});
    couplings.push_back(context.incumbents.weight(context.root, id));
  }
  Relaxation other({1, graph.face_count(), std::move(bonds), {}, true}, std::move(couplings));
  for (model::BondId id = 0; id < rigid.size(); ++id) {
    if (context.fixed[id]) other.fix(id, other.coupling(id) < 0);
  }
  other.solve();
  const std::vector<Int128> slacks = other.doubled_slacks();
  for (model::BondId id = 0; id < rigid.size(); ++id) rigid[id] |= slacks[id] > 0 ? 1 : 0;
}

/// Those that are not rigid, deepest first. Clears `held` for each.
std::vector<TightBond> tight_bonds(const SearchContext& context, const tjoin::Certificate& dual,
                                   const model::BondSet& rigid, model::BondSet& held) {
  const tjoin::TreeMetric tree(dual);
  std::vector<TightBond> tight;
  for (model::BondId id = 0; id < held.size(); ++id) {
    const model::Bond bond = context.torus.graph.bond(id);
    const tjoin::Certificate::Point left = dual.points[bond.left];
    const tjoin::Certificate::Point right = dual.points[bond.right];
    const Int128 length = 2 * base::magnitude(context.incumbents.weight(context.root, id));
    if (rigid[id] || tree.distance(left, right) < length) continue;
    held[id] = 0;
    tight.push_back({id, bond, (left.depth + right.depth - length) / 2, length});
  }
  std::ranges::stable_sort(tight, std::greater(), &TightBond::depth);
  return tight;
}

/// A region here is a connected set of the faces below some point of the tree. If it does not wind round the
/// torus, its inside cannot change the twist. This makes one face of each largest such region, and takes the
/// part of each bond that lies inside off its length. Every ground state crosses each cut of the tree once,
/// so all of them lose the same length, and a wall between two of them still weighs 0.
void contract_regions(const tjoin::Certificate& dual, std::vector<TightBond>& tight) {
  WindingSets regions(dual.points.size());
  // A region stops growing just below the depth at which it would wind. Until then its rim is 0.
  std::vector<Int128> rims(dual.points.size());
  const auto rim_of = [&](model::FaceId face) -> Int128& { return rims[regions.root(face)]; };
  for (const auto& [id, bond, depth, length] : tight) {
    const bool may_grow = depth > 0 && rim_of(bond.left) == 0 && rim_of(bond.right) == 0;
    if (may_grow && regions.join(bond.left, bond.right, bond.cycles) == 0) continue;
    for (const model::FaceId face : {bond.left, bond.right}) rim_of(face) = std::max(rim_of(face), depth + 1);
  }
  std::erase_if(tight, [&](const TightBond& entry) { return entry.depth >= rim_of(entry.bond.left); });
  for (TightBond& entry : tight) {
    for (const model::FaceId face : {entry.bond.left, entry.bond.right})
      entry.length -= std::max<Int128>(dual.points[face].depth - rim_of(face), 0);
  }
}

std::optional<transfer::Spins> ground_state_of(const transfer::Network& network, double most_entries,
                                               const std::function<bool()>& may_go_on) {
  const transfer::Folding folding(network);
  if (folding.core().site_count == 0) return folding.unfold({});
  const transfer::Order order = transfer::find_order(folding.core(), most_entries);
  if (order.work > most_entries || !transfer::can_eliminate(folding.core(), order)) return std::nullopt;
  const transfer::Settings settings = {
      .control = {.should_stop = [&] { return !may_go_on(); }, .on_fraction_done = {}}};
  try {
    return folding.unfold(transfer::Elimination{folding.core(), order, settings}.ground_state());
  } catch (const transfer::Stopped&) {
    return std::nullopt;
  }
}

/// No ground state changes the `rigid` bonds. False if the transfer matrix gives no answer.
bool try_transfer_matrix(SearchContext& context, model::Twist twist, const model::BondSet& rigid,
                         double most_entries, const std::function<bool()>& may_go_on) {
  const model::Graph& graph = context.torus.graph;
  const model::Twist change = context.root.twist ^ twist;
  const Trial trial(context.relaxation);
  context.relaxation.solve();
  const tjoin::Certificate dual = context.relaxation.dual_solution();
  model::BondSet held(graph.bond_count(), 1);
  std::vector<TightBond> tight = tight_bonds(context, dual, rigid, held);

  WindingSets clusters(graph.site_count());
  for (model::BondId id = 0; id < held.size(); ++id) {
    const model::Bond bond = graph.bond(id);
    if (held[id] && model::negates(change, clusters.join(bond.from, bond.to, bond.seams))) {
      context.incumbents.raise_bound(twist, context.root.cost + 1);
      return true;
    }
  }

  // A spin of the network says whether a cluster flips. Its bonds are those of `tight`, and so are its
  // weights.
  contract_regions(dual, tight);
  transfer::Network network = {.site_count = graph.site_count(), .edges = {}, .couplings = {}, .anchor = {}};
  const auto is_twisted = [&](const model::Bond& bond) {
    return model::negates(change,
                          clusters.way_to_root(bond.from) ^ bond.seams ^ clusters.way_to_root(bond.to));
  };
  for (const auto& [id, bond, depth, length] : tight) {
    network.add(clusters.root(bond.from), clusters.root(bond.to),
                (context.root.broken[id] != 0) != is_twisted(bond) ? -length : length);
  }
  const std::optional<transfer::Spins> flips = ground_state_of(network, most_entries, may_go_on);
  if (!flips) return false;

  model::BondSet broken = context.root.broken;
  Int128 wall_weight = 0;
  for (const auto& [id, bond, depth, length] : tight) {
    held[id] = 1;
    if (((*flips)[clusters.root(bond.from)] != (*flips)[clusters.root(bond.to)]) == is_twisted(bond))
      continue;
    wall_weight += broken[id] ? -length : length;
    broken[id] ^= 1U;
  }
  if (wall_weight > 0) {
    context.incumbents.raise_bound(twist, context.root.cost + 1);
    return true;
  }

  // One more solve fills in the regions.
  for (model::BondId id = 0; id < held.size(); ++id) {
    if (held[id] && !context.fixed[id]) context.relaxation.fix(id, broken[id] != 0);
  }
  if (context.relaxation.solve(context.root.cost + 1))
    context.incumbents.offer(context.relaxation.solution());
  return true;
}

}  // namespace

void settle_zero_energy_wall(SearchContext& context, model::Twist twist, double most_entries,
                             const std::function<bool()>& may_go_on) {
  constexpr unsigned most_other_solutions = 4;
  // Another dual solution is quicker than large tables, and often makes them small.
  constexpr double share_at_first = 0.05;
  // The network's couplings are doubled.
  if (context.incumbents.total_strength() >= model::max_total_coupling / 2) return;
  model::BondSet rigid = context.fixed;
  model::BondSet tried;
  for (unsigned others = 0; others < most_other_solutions && has_room_for_search(rigid.size()); ++others) {
    const bool is_new = std::exchange(tried, rigid) != rigid;
    if (is_new && try_transfer_matrix(context, twist, rigid, share_at_first * most_entries, may_go_on))
      return;
    if (!may_go_on()) return;
    add_bonds_with_slack(context, rigid);
  }
  try_transfer_matrix(context, twist, rigid, most_entries, may_go_on);
}

}  // namespace kasteleyn::solving
