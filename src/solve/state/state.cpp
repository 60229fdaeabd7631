#include "solve/state/state.hpp"

#include <algorithm>
#include <cstring>
#include <mutex>
#include <span>
#include <utility>

#include "base/parallel.hpp"
#include "kasteleyn/model.hpp"

namespace kasteleyn::solving {
namespace {

using model::BondId;
using model::SiteId;
using model::Twist;

/// -1 if the bond's spins are opposed (apart from any twist), else 0.
template <class Coupling>
std::int8_t opposition(Coupling coupling, std::uint8_t broken) {
  return static_cast<std::int8_t>(-(static_cast<std::uint8_t>(coupling < 0) ^ broken));
}

/// `value`, negated if `mask` is -1.
template <class Value>
Value negate_if(Value value, Value mask) {
  return static_cast<Value>((value ^ mask) - mask);
}

/// The sum of J s s over `count` bonds between two runs of sites.
template <class Coupling>
model::SumOf<Coupling> alignment(const Coupling* couplings, const std::int8_t* from, const std::int8_t* to,
                                 std::size_t count) {
  model::SumOf<Coupling> sum = 0;
  for (std::size_t k = 0; k < count; ++k) sum += negate_if<Coupling>(couplings[k], from[k] == to[k] ? 0 : -1);
  return sum;
}

template <class Coupling>
Int128 grid_energy(const model::SquareGrid& grid, const Coupling* couplings, const State& state,
                   unsigned threads) {
  Int128 energy = 0;
  std::mutex mutex;
  const std::size_t width = grid.width;
  base::parallel_blocks(grid.height, width, threads, [&](std::size_t first, std::size_t end) {
    Int128 sum = 0;
    for (auto y = static_cast<std::uint32_t>(first); y < end; ++y) {
      const std::int8_t* const row = &state.sites[y * width];
      const Coupling* const right = couplings + grid.right_bond(0, y);
      const Coupling* const down = couplings + grid.down_bond(0, y);
      sum += alignment(right, row, row + 1, width - 1);
      if (grid.wraps_x) {
        sum += alignment(right + width - 1, row + width - 1, row, 1) *
               ((state.twist & model::twist_x) != 0 ? -1 : 1);
      }
      if (y + 1 < grid.height) {
        sum += alignment(down, row, row + width, width);
      } else if (grid.wraps_y) {
        sum +=
            alignment(down, row, state.sites.data(), width) * ((state.twist & model::twist_y) != 0 ? -1 : 1);
      }
    }
    const std::scoped_lock lock(mutex);
    energy -= sum;
  });
  return energy;
}

/// Scans the first row, then every column at once. What does not close up at the far side is the twist.
template <class Coupling>
void assign_on_grid(const model::SquareGrid& grid, const Coupling* couplings, const std::uint8_t* broken,
                    State& state, unsigned threads) {
  std::int8_t* const sites = state.sites.data();
  const auto across = [=](BondId bond, std::int8_t spin) {
    return negate_if(spin, opposition(couplings[bond], broken[bond]));
  };
  const std::size_t width = grid.width;
  sites[0] = 1;
  for (std::uint32_t x = 0; x + 1 < width; ++x) sites[x + 1] = across(grid.right_bond(x, 0), sites[x]);
  for (std::uint32_t y = 0; y + 1 < grid.height; ++y) {
    const std::size_t first = grid.down_bond(0, y);
    const std::int8_t* const row = sites + (y * width);
    std::int8_t* __restrict const next = sites + ((y + 1) * width);
    for (std::size_t x = 0; x < width; ++x)
      next[x] = negate_if(row[x], opposition(couplings[first + x], broken[first + x]));
  }
  state.twist = 0;
  if (grid.wraps_y) {
    if (across(grid.right_bond(grid.width - 1, 0), sites[width - 1]) < 0) state.twist |= model::twist_x;
    if (across(grid.down_bond(0, grid.height - 1), sites[(grid.height - 1) * width]) < 0)
      state.twist |= model::twist_y;
  }
  state.energy = grid_energy(grid, couplings, state, threads);
}

/// Disjoint sets of sites, in which each site knows its spin relative to its parent, an earlier site.
class RelativeSpins {
 public:
  explicit RelativeSpins(SiteId count) : links_(count) {
    for (SiteId site = 0; site < count; ++site) links_[site] = 2 * site;
  }

  /// Does nothing if the two are related already.
  void relate(SiteId a, SiteId b, bool opposed) {
    if (links_[a] / 2 == links_[b] / 2) return;
    const Link from = to_root(a);
    const Link to = to_root(b);
    if (from / 2 == to / 2) return;
    const Link later = std::max(from, to);
    links_[later / 2] = std::min(from, to) ^ (later % 2) ^ (opposed ? 1 : 0);
  }

  /// With +1 at the first site of each set.
  void write_to(std::int8_t* spins) const {
    for (SiteId site = 0; const Link link : links_) {
      spins[site] = 1;
      spins[site++] = negate_if(spins[link / 2], static_cast<std::int8_t>(-(link % 2)));
    }
  }

 private:
  /// Twice a site, plus 1 if its spin is the opposite.
  using Link = std::uint32_t;
  static_assert(2 * max_spin_count < UINT32_MAX);

  /// Halves the path on the way.
  Link to_root(SiteId site) {
    Link link = links_[site];
    Link parity = 0;
    while (links_[link / 2] / 2 != link / 2) {
      link = links_[site] = links_[link / 2] ^ (link % 2);
      parity ^= link % 2;
      site = link / 2;
      link = links_[site];
    }
    return link ^ parity;
  }

  std::vector<Link> links_;  ///< To the parents.
};

/// The bonds across a seam have to wait for the twist, which is known only after all bonds.
struct Seams {
  /// Notes a bond whose spins are opposed or not, apart from any twist. Returns whether it has to wait.
  bool take(BondId id, const model::Bond& bond, std::int8_t opposed) {
    cycles ^= bond.cycles & opposed;
    if (bond.seams != 0) bonds.push_back(id);
    return bond.seams != 0;
  }

  [[nodiscard]] Twist twist(const model::Graph& graph) const { return graph.is_torus() ? cycles : 0; }

  /// The sum of J s s over these bonds, under the twist.
  template <class Coupling>
  Int128 alignment(const model::Graph& graph, const Coupling* couplings, const State& state) const {
    Int128 sum = 0;
    for (const BondId id : bonds) {
      const model::Bond& bond = graph.stored_bonds()[id];
      const bool is_opposed = state.sites[bond.from] != state.sites[bond.to];
      sum += is_opposed != model::negates(state.twist, bond.seams) ? -couplings[id] : couplings[id];
    }
    return sum;
  }

  std::vector<BondId> bonds;
  Twist cycles = 0;
};

/// In one pass, if each bond off the seams starts or ends at a site that earlier ones have reached, as on a
/// lattice. Returns whether that is so.
template <class Coupling>
bool assign_in_order(const model::Graph& graph, const Coupling* couplings, const std::uint8_t* broken,
                     State& state) {
  std::ranges::fill(state.sites, 0);
  std::int8_t* const sites = state.sites.data();
  sites[0] = 1;
  Seams seams;
  model::SumOf<Coupling> sum = 0;
  BondId next = 0;
  for (const model::Bond& bond : graph.stored_bonds()) {
    const BondId id = next++;
    const std::int8_t opposed = opposition(couplings[id], broken[id]);
    if (seams.take(id, bond, opposed)) continue;
    std::int8_t from = sites[bond.from];
    std::int8_t to = sites[bond.to];
    if (to == 0) {
      if (from == 0) return false;
      sites[bond.to] = to = negate_if(from, opposed);
    } else if (from == 0) {
      sites[bond.from] = from = negate_if(to, opposed);
    }
    sum += model::SumOf<Coupling>{couplings[id]} * (from * to);
  }
  if (std::memchr(sites, 0, state.sites.size()) != nullptr) return false;
  state.twist = seams.twist(graph);
  state.energy = -(sum + seams.alignment(graph, couplings, state));
  return true;
}

template <class Coupling>
void assign_in_any_order(const model::Graph& graph, const Coupling* couplings, const std::uint8_t* broken,
                         State& state) {
  const std::span<const model::Bond> bonds = graph.stored_bonds();
  RelativeSpins spins(graph.site_count());
  Seams seams;
  for (BondId id = 0; id < bonds.size(); ++id) {
    const std::int8_t opposed = opposition(couplings[id], broken[id]);
    if (!seams.take(id, bonds[id], opposed)) spins.relate(bonds[id].from, bonds[id].to, opposed != 0);
  }
  state.twist = seams.twist(graph);
  for (const BondId id : seams.bonds) {
    spins.relate(
        bonds[id].from, bonds[id].to,
        model::negates(state.twist, bonds[id].seams) != (opposition(couplings[id], broken[id]) != 0));
  }
  spins.write_to(state.sites.data());

  const std::int8_t* const sites = state.sites.data();
  model::SumOf<Coupling> sum = 0;
  for (BondId id = 0; id < bonds.size(); ++id) {
    if (bonds[id].seams == 0)
      sum += model::SumOf<Coupling>{couplings[id]} * (sites[bonds[id].from] * sites[bonds[id].to]);
  }
  state.energy = -(sum + seams.alignment(graph, couplings, state));
}

}  // namespace

void assign_spins(const model::Graph& graph, const model::Couplings& couplings, const model::BondSet& broken,
                  State& state, unsigned threads) {
  state.sites.resize(graph.site_count());
  std::visit(
      [&](const auto& values) {
        if (const auto& grid = graph.grid()) {
          assign_on_grid(*grid, values.data(), broken.data(), state, threads);
        } else if (graph.lattice() == nullptr ||
                   !assign_in_order(graph, values.data(), broken.data(), state)) {
          assign_in_any_order(graph, values.data(), broken.data(), state);
        }
      },
      couplings);
}

}  // namespace kasteleyn::solving
