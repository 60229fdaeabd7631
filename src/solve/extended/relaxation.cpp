#include "solve/extended/relaxation.hpp"

#include <cstdint>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

#include "base/arithmetic.hpp"
#include "kasteleyn/error.hpp"
#include "solve/extended/dual_graph.hpp"
#include "tjoin/driver/incremental.hpp"
#include "tjoin/regions/table.hpp"

namespace kasteleyn::solving {
namespace {

using model::BondId;
using model::FaceId;
using tjoin::Incremental;

/// A fixed bond's dual edge is removed. If it is fixed as broken, the faces on its two sides change parity.
enum class Fixing : std::uint8_t {
  free,
  satisfied,
  broken,
  /// Broken, but free as far as the engine knows, until a solve mends it. Most such bonds never are mended,
  /// and a change of parity would cost a search.
  broken_unenforced,
};

struct RelaxedBond {
  Int128 coupling = 0;
  Fixing fixing = Fixing::free;

  [[nodiscard]] Int128 magnitude() const { return base::magnitude(coupling); }
  [[nodiscard]] bool is_removed() const { return fixing == Fixing::satisfied || fixing == Fixing::broken; }
  [[nodiscard]] Int128 weight() const { return is_removed() ? Incremental::removed : magnitude(); }
  [[nodiscard]] Int128 fixed_cost() const { return fixing == Fixing::broken ? magnitude() : 0; }
  [[nodiscard]] bool frustrates() const { return (coupling < 0) != (fixing == Fixing::broken); }
};

}  // namespace

class Relaxation::Problem {
 public:
  Problem(const model::Graph& graph, const model::Couplings& couplings) : layout_(dual_layout(graph)) {
    faces_.reserve(graph.bond_count());
    couplings_.reset(graph.bond_count());
    fixings_.reset(graph.bond_count());
    is_terminal_.reset(graph.face_count());
    for (FaceId face = 0; face < graph.face_count(); ++face) is_terminal_.edit(face) = 0;
    for (BondId id = 0; id < graph.bond_count(); ++id) {
      const RelaxedBond state = {model::coupling_at(couplings, id)};
      store(id, state);
      const model::Bond bond = graph.bond(id);
      faces_.push_back({bond.left, bond.right});
      now_.total += state.magnitude();
      is_terminal_.edit(bond.left) ^= static_cast<std::uint8_t>(state.frustrates());
      is_terminal_.edit(bond.right) ^= static_cast<std::uint8_t>(state.frustrates());
      if (bond.cycles != 0) cycle_bonds_.emplace_back(id, bond.cycles);
    }
    start_engine();
  }

  [[nodiscard]] RelaxedBond bond(BondId id) const { return {couplings_[id], fixings_[id]}; }
  [[nodiscard]] bool was_broken(BondId id) const { return now_.solution && now_.solution->broken[id] != 0; }

  [[nodiscard]] const Solution& solution() const {
    if (!now_.solution) throw std::logic_error("the relaxation has not been solved");
    return *now_.solution;
  }

  void change(BondId id, const RelaxedBond& state) {
    const RelaxedBond old = bond(id);
    if (state.magnitude() >= Incremental::wide_capacity - now_.total + old.magnitude()) {
      throw InputError("the couplings would no longer fit in 128-bit arithmetic; use a smaller coupling");
    }
    now_.total += state.magnitude() - old.magnitude();
    if (now_.total >= now_.capacity) start_engine();
    now_.fixed_cost += state.fixed_cost() - old.fixed_cost();
    store(id, state);
    if (state.frustrates() != old.frustrates()) {
      for (const FaceId face : faces_[id]) toggle(face);
    }
    if (state.weight() != old.weight()) now_.engine->set_weight(id, state.weight(), was_broken(id));
  }

  void toggle(FaceId face) {
    is_terminal_.edit(face) ^= 1;
    now_.engine->toggle_terminal(face);
  }

  bool solve(Int128 cutoff) {
    auto found = std::make_shared<Solution>();
    for (unsigned attempt = 0;; ++attempt) {
      const std::uint64_t before = now_.engine->work();
      const bool exists = now_.engine->solve(cutoff - now_.fixed_cost, found->broken);
      work_ += now_.engine->work() - before;
      if (!exists) return false;
      if (!enforce_fixings(found->broken, attempt >= attempts_before_enforcing_all)) break;
    }
    found->cost = now_.engine->weight() + now_.fixed_cost;
    add_fixed_as_broken(found->broken);
    for (const auto& [id, cycles] : cycle_bonds_) {
      if ((couplings_[id] < 0) != (found->broken[id] != 0)) found->twist ^= cycles;
    }
    now_.solution = std::move(found);
    return true;
  }

  [[nodiscard]] tjoin::Certificate dual_solution() const { return now_.engine->certificate(); }

  [[nodiscard]] std::vector<Int128> doubled_slacks() const {
    const tjoin::Certificate certificate = dual_solution();
    const tjoin::TreeMetric tree(certificate);
    std::vector<Int128> slacks(faces_.size());
    for (BondId id = 0; id < faces_.size(); ++id) {
      if (bond(id).is_removed()) continue;
      const auto [left, right] = faces_[id];
      slacks[id] =
          (2 * bond(id).magnitude()) - tree.distance(certificate.points[left], certificate.points[right]);
    }
    return slacks;
  }

  [[nodiscard]] std::uint64_t work() const { return work_; }

  void checkpoint() {
    saved_.push_back(now_);
    now_.engine->checkpoint();
    couplings_.checkpoint();
    fixings_.checkpoint();
    is_terminal_.checkpoint();
  }

  void undo() {
    if (saved_.empty()) throw std::logic_error("there is no checkpoint to return to");
    now_ = std::move(saved_.back());
    saved_.pop_back();
    now_.engine->undo();
    couplings_.undo();
    fixings_.undo();
    is_terminal_.undo();
  }

 private:
  static constexpr unsigned attempts_before_enforcing_all = 1;

  struct Snapshot {
    std::shared_ptr<Incremental> engine;  ///< Replaced by a wider one when `total` reaches `capacity`.
    std::shared_ptr<const Solution> solution;
    Int128 total = 0;  ///< Of |J|.
    Int128 capacity = 0;
    Int128 fixed_cost = 0;
  };

  void store(BondId id, const RelaxedBond& state) {
    couplings_.edit(id) = state.coupling;
    fixings_.edit(id) = state.fixing;
  }

  void start_engine() {
    now_.capacity = Incremental::capacity_for(now_.total);
    now_.engine = Incremental::create(
        layout_, [this](BondId id) { return bond(id).weight(); }, is_terminal_.rows(), now_.capacity);
  }

  /// Whether the join has mended a bond that is fixed as broken. If so, enforces that fixing, or all.
  bool enforce_fixings(const model::BondSet& join, bool all) {
    const std::span<const Fixing> fixings = fixings_.rows();
    std::uint8_t mended = 0;
    for (std::size_t id = 0; id < fixings.size(); ++id)
      mended |= static_cast<std::uint8_t>(fixings[id] == Fixing::broken_unenforced) & ~join[id];
    if (mended == 0) return false;
    for (BondId id = 0; id < fixings.size(); ++id) {
      if (fixings[id] == Fixing::broken_unenforced && (all || join[id] == 0))
        change(id, {couplings_[id], Fixing::broken});
    }
    return true;
  }

  void add_fixed_as_broken(std::span<std::uint8_t> join) const {
    const std::span<const Fixing> fixings = fixings_.rows();
    for (std::size_t id = 0; id < fixings.size(); ++id)
      join[id] |= static_cast<std::uint8_t>(fixings[id] == Fixing::broken);
  }

  std::vector<tjoin::EdgeEnds> faces_;  ///< On the two sides of each bond.
  std::shared_ptr<const tjoin::Layout> layout_;
  std::vector<std::pair<BondId, model::Twist>> cycle_bonds_;
  tjoin::UndoableTable<Int128> couplings_;
  tjoin::UndoableTable<Fixing> fixings_;  ///< Apart, since each solve passes over them.
  tjoin::UndoableTable<std::uint8_t> is_terminal_;
  std::uint64_t work_ = 0;
  Snapshot now_;
  std::vector<Snapshot> saved_;
};

Relaxation::Relaxation(const model::Graph& graph, const model::Couplings& couplings)
    : problem_(std::make_unique<Problem>(graph, couplings)) {}
Relaxation::Relaxation(Relaxation&&) noexcept = default;
Relaxation& Relaxation::operator=(Relaxation&&) noexcept = default;
Relaxation::~Relaxation() = default;

void Relaxation::fix(BondId bond, bool broken) {
  const RelaxedBond old = problem_->bond(bond);
  Fixing fixing = broken ? Fixing::broken : Fixing::satisfied;
  if (broken && !old.is_removed() && problem_->was_broken(bond)) fixing = Fixing::broken_unenforced;
  problem_->change(bond, {old.coupling, fixing});
}

void Relaxation::release(BondId bond) {
  problem_->change(bond, {coupling(bond)});
}

void Relaxation::set_coupling(BondId bond, Int128 coupling) {
  problem_->change(bond, {coupling, problem_->bond(bond).fixing});
}

void Relaxation::toggle_frustration(FaceId face) {
  problem_->toggle(face);
}

bool Relaxation::solve(std::optional<Int128> cutoff) {
  return problem_->solve(cutoff.value_or(2 * Incremental::wide_capacity));
}

void Relaxation::checkpoint() {
  problem_->checkpoint();
}

void Relaxation::undo() {
  problem_->undo();
}

std::uint64_t Relaxation::work() const {
  return problem_->work();
}

bool Relaxation::is_fixed(BondId bond) const {
  return problem_->bond(bond).fixing != Fixing::free;
}

Int128 Relaxation::coupling(BondId bond) const {
  return problem_->bond(bond).coupling;
}

const Solution& Relaxation::solution() const {
  return problem_->solution();
}

tjoin::Certificate Relaxation::dual_solution() const {
  return problem_->dual_solution();
}

std::vector<Int128> Relaxation::doubled_slacks() const {
  return problem_->doubled_slacks();
}

}  // namespace kasteleyn::solving
