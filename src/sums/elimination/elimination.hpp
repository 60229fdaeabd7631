#pragma once

#include <array>
#include <memory>
#include <span>
#include <vector>

#include "sums/elimination/city_entries.hpp"
#include "sums/elimination/pivoting.hpp"

namespace kasteleyn::sums {

/// What an elimination keeps for a way back down.
struct Keep {
  bool blocks = false;  ///< For draws.
  bool tapes = false;   ///< For correlations.
};

/// What one thread works with.
template <class Arithmetic>
struct Workbench {
  explicit Workbench(const Context<Arithmetic>& context) : front(context), pivoting(front), cities(context) {}
  Workbench(const Workbench&) = delete;
  Workbench& operator=(const Workbench&) = delete;
  ~Workbench() = default;

  Front<Arithmetic> front;
  Pivoting<Arithmetic> pivoting;
  CityEntries<Arithmetic> cities;
  std::array<std::vector<Place>, 2> places;
};

/// The multifrontal elimination of Kasteleyn's matrix, from the leaves of the dissection up. A front depends
/// on nothing but those of its halves, so the order of the work does not change a bit of the result.
template <class Arithmetic>
class Elimination {
 public:
  using Value = typename Arithmetic::Value;

  Elimination(const Context<Arithmetic>& context, Keep keep)
      : context_(context),
        dissection_(context.dissection),
        keep_(keep),
        blocks_(dissection_.variant_count()),
        tapes_(keep.tapes ? blocks_.size() : 0),
        benches_(context.workers.threads()) {
    const Stages stages(dissection_, context.workers.threads());
    context.workers.run(stages.subtrees.size(), [&](std::size_t index, unsigned worker) {
      eliminate_subtree(stages.subtrees[index], bench(worker));
    });
    for (auto layer = stages.layers.rbegin(); layer != stages.layers.rend(); ++layer) eliminate_layer(*layer);
    benches_.clear();
  }

  [[nodiscard]] const Block<Arithmetic>& block(DomainId id, unsigned variant) const {
    return blocks_[dissection_.domains[id].first_variant + variant];
  }
  [[nodiscard]] const Tape<Value>& tape(DomainId id, unsigned variant) const {
    return tapes_[dissection_.domains[id].first_variant + variant];
  }

  /// For each variant of the whole.
  [[nodiscard]] std::vector<Factor<Arithmetic>> pfaffians() const {
    std::vector<Factor<Arithmetic>> all;
    for (unsigned variant = 0; variant < dissection_.root().windings.count(); ++variant) {
      assert(block(0, variant).rows.empty());
      all.push_back(block(0, variant).factor);
    }
    return all;
  }

 private:
  Workbench<Arithmetic>& bench(unsigned worker) {
    if (!benches_[worker]) benches_[worker] = std::make_unique<Workbench<Arithmetic>>(context_);
    return *benches_[worker];
  }

  void eliminate_subtree(DomainId top, Workbench<Arithmetic>& bench) {
    const auto scope = context_.arithmetic.enter();
    constexpr double work_between_reports = 1e5;
    double work = 0;
    for (DomainId id = dissection_.domains[top].end; id-- > top;) {
      const Domain& domain = dissection_.domains[id];
      for (unsigned variant = 0; variant < domain.windings.count(); ++variant) {
        eliminate(id, variant, bench);
        work += work_of(domain);
        if (work > work_between_reports || id == top) context_.workers.advance(std::exchange(work, 0));
      }
      release_halves(id);
    }
  }

  void eliminate_layer(std::span<const DomainId> layer) {
    std::vector<std::pair<DomainId, unsigned>> jobs;
    for (const DomainId id : layer) {
      for (unsigned variant = 0; variant < dissection_.domains[id].windings.count(); ++variant) {
        jobs.emplace_back(id, variant);
      }
    }
    context_.workers.run(jobs.size(), [&](std::size_t index, unsigned worker) {
      const auto scope = context_.arithmetic.enter();
      bench(worker).front.threads =
          std::max(1U, context_.workers.threads() / static_cast<unsigned>(jobs.size()));
      eliminate(jobs[index].first, jobs[index].second, bench(worker));
      context_.workers.advance(work_of(dissection_.domains[jobs[index].first]));
    });
    for (const DomainId id : layer) release_halves(id);
  }

  void eliminate(DomainId id, unsigned variant, Workbench<Arithmetic>& bench) {
    const Domain& domain = dissection_.domains[id];
    Front<Arithmetic>& front = bench.front;
    if (domain.is_leaf()) {
      front.reset(domain.boundary_size + domain.separator_size() + bench.cities.dummies_in(domain),
                  domain.boundary_size);
      bench.cities.add_to(front, domain, variant, [](const Port& port) { return RowId{port.row}; });
    } else {
      join_halves(id, variant, bench);
    }
    if (keep_.tapes) {
      Tape<Value>& tape = tapes_[domain.first_variant + variant];
      front.record(tape);
      if (!domain.is_leaf()) tape.places = bench.places;
    }
    front.may_vanish = context_.may_vanish || domain.windings.count() > 1;
    bench.pivoting.reduce(id);
    front.extract(blocks_[domain.first_variant + variant]);
  }

  /// The front lists the boundary, the separator, and the rows that each half delayed. That keeps the order
  /// of each half's rows, since the nodes that are summed later have the lower numbers.
  void join_halves(DomainId id, unsigned variant, Workbench<Arithmetic>& bench) {
    const Domain& domain = dissection_.domains[id];
    std::array<const Block<Arithmetic>*, 2> halves{};
    RowId size = domain.boundary_size + domain.separator_size();
    for (unsigned half = 0; half < 2; ++half) {
      const DomainId inner = dissection_.halves(id)[half];
      halves[half] =
          &block(inner, dissection_.domains[inner].windings.variant_within(domain.windings, variant));
      std::vector<Place>& places = bench.places[half];
      places.resize(halves[half]->rows.size());
      RowId i = halves[half]->open - domain.separator_size();
      for (NodeId node = domain.first_node; node < domain.end_node; ++node) {
        const bool is_negated = variant != 0 && dissection_.side_in(node, domain, half) == 1 &&
                                domain.windings.negates(variant, dissection_.nodes[node].winding);
        places[i++] = {domain.boundary_size + node - domain.first_node, is_negated};
      }
      while (i < places.size()) places[i++] = {size++};
    }
    std::array<RowId, 2> next{};
    const auto node_of = [&](unsigned half) {
      return next[half] < halves[half]->open ? halves[half]->rows[next[half]].node : domain.first_node;
    };
    for (RowId row = 0; row < domain.boundary_size; ++row) {
      const unsigned half = node_of(0) < node_of(1) ? 0 : 1;
      bench.places[half][next[half]++] = {row};
    }
    bench.front.reset(size, domain.boundary_size);
    for (unsigned half = 0; half < 2; ++half) bench.front.add(*halves[half], bench.places[half]);
  }

  void release_halves(DomainId id) {
    if (keep_.blocks || dissection_.domains[id].is_leaf()) return;
    for (const DomainId inner : dissection_.halves(id)) {
      const Domain& half = dissection_.domains[inner];
      for (unsigned variant = 0; variant < half.windings.count(); ++variant)
        blocks_[half.first_variant + variant] = {};
    }
  }

  const Context<Arithmetic>& context_;
  const Dissection& dissection_;
  Keep keep_;
  std::vector<Block<Arithmetic>> blocks_;  ///< By variant.
  std::vector<Tape<Value>> tapes_;
  std::vector<std::unique_ptr<Workbench<Arithmetic>>> benches_;
};

}  // namespace kasteleyn::sums
