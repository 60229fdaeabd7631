#pragma once

#include <array>
#include <memory>
#include <span>
#include <vector>

#include "sums/elimination/elimination.hpp"

namespace kasteleyn::sums {

/// The derivatives of a multiple of a front's log-Pfaffian by its entries, from those by the entries that it
/// left. They are the inverse matrix. Reversing the elimination step by step makes them as accurate as it
/// was.
template <class Arithmetic>
class Adjoint {
 public:
  using Value = typename Arithmetic::Value;
  using Step = typename Tape<Value>::Step;

  explicit Adjoint(const Context<Arithmetic>& context) : context_(context) {}

  /// `left` holds the derivatives by the block's entries, row after row.
  void compute(const Tape<Value>& tape, std::span<const Value> left, const Value& multiple) {
    table_.reset(tape.size, tape.size);
    const RowId size = tape.steps.empty() ? tape.size : tape.steps.back().size;
    const Value* entry = left.data();
    for (RowId i = 0; i < size; entry += i++) std::copy_n(entry, i, table_[i]);
    mirror(0, size);
    for (auto step = tape.steps.rbegin(); step != tape.steps.rend(); ++step) {
      for (const RowId i : step->rescaled) {
        for (const RowId j : step->rescaled) table_[i][j] = table_[i][j] * step->scale;
      }
      if (!step->reciprocals.empty()) reverse_panel(*step, multiple);
    }
  }

  const Value* operator[](RowId i) const { return table_[i]; }

 private:
  /// Sets the diagonal, and the columns from `first` to `end` above it.
  void mirror(RowId first, RowId end) {
    constexpr RowId tile = 16;
    for (RowId start = first; start < end; start += tile) {
      const RowId stop = std::min(end, start + tile);
      for (RowId j = 0; j < stop; ++j) {
        for (RowId i = std::max(start, j + 1); i < stop; ++i) table_[j][i] = -table_[i][j];
      }
    }
    for (RowId i = first; i < end; ++i) table_[i][i] = Value();
  }

  void reverse_panel(const Step& step, const Value& multiple) {
    const auto count = static_cast<RowId>(step.removed.size());
    const RowId width = step.size + count;
    products_.reset(count, width);
    for (RowId k = 0; k < count; ++k) std::fill_n(products_[k], width, Value());
    if (context_.matrix.is_factored) {
      multiply_with_detours(step);
    } else {
      multiply(step, count);
    }
    for (RowId size = step.size; size < width; size += 2) {
      const RowId k = width - size - 2;
      reverse_pivot(&step.panel[std::size_t{k} * width], width, k, step.size, size, step.reciprocals[k / 2],
                    multiple);
    }
    mirror(step.size, width);
    for (RowId k = count; k-- > 0;) exchange(step.removed[k], width - 1 - k, width);
    if (step.size > 200 || !std::is_trivially_copyable_v<Value>) context_.workers.advance();
  }

  /// The panel times the table, over the rows that remained.
  void multiply(const Step& step, RowId count) {
    const std::size_t width = step.size + count;
    if constexpr (std::is_same_v<Value, double>) {
      dense_kernels().add_matrix_product(products_[0], products_.stride(), count, step.size,
                                         {step.panel.data(), width}, {table_[0], table_.stride()}, step.size);
    } else {
      for (RowId k = 0; k < count; ++k) {
        add_combination(products_[k], step.size, &step.panel[k * width], table_[0], table_.stride(),
                        step.size);
      }
    }
  }

  void multiply_with_detours(const Step& step) {
    detours_.clear();
    for (RowId i = 0; i < step.size; ++i) detours_.add(i, step.levels[i]);
    detours_.prepare(context_.matrix.tree, step.level, 0, context_.arithmetic);
    for (std::uint32_t place = 0; place < step.size; ++place) {
      const RowId i = detours_.row(place);
      for (RowId k = 0; k < 2; ++k) {
        const Value& entry = step.panel[(k * (step.size + std::size_t{2})) + i];
        if (is_zero(entry)) continue;
        detours_.for_each_run(place, [&](std::uint32_t first, std::uint32_t end, const Value* weight) {
          const Value factor = weight == nullptr ? entry : entry * *weight;
          for (; first < end; ++first)
            add_product(products_[k][detours_.row(first)], factor, table_[i][detours_.row(first)]);
        });
      }
    }
  }

  /// Fills rows `size` and `size + 1` of the table. The products cover its first `known` rows and columns.
  void reverse_pivot(const Value* pair, RowId width, RowId k, RowId known, RowId size,
                     const Value& reciprocal, const Value& multiple) {
    for (RowId which = 0; which < 2 && size > known; ++which) {
      const Value* const row = pair + (which * width);
      Value* const product = products_[k + which];
      add_combination(product, known, row + known, table_[known], table_.stride(), size - known);
      for (RowId j = known; j < size; ++j) product[j] = -dot(row, table_[j], j);
      for (RowId i = known + 1; i < size; ++i) {
        for (RowId j = known; j < i; ++j) add_product(product[j], row[i], table_[i][j]);
      }
    }
    const Value negated = -reciprocal;
    for (RowId j = 0; j < size; ++j) table_[size][j] = products_[k + 1][j] * negated;
    std::copy_n(products_[k], size, table_[size + 1]);
    table_[size + 1][size] = (multiple + dot(pair, products_[k + 1], size)) * reciprocal;
  }

  static Value dot(const Value* a, const Value* b, RowId length) {
    std::array<Value, 8> sums{};
    RowId j = 0;
    for (; j + sums.size() <= length; j += sums.size()) {
      for (RowId lane = 0; lane < sums.size(); ++lane) add_product(sums[lane], a[j + lane], b[j + lane]);
    }
    for (; j < length; ++j) add_product(sums[0], a[j], b[j]);
    return ((sums[0] + sums[4]) + (sums[1] + sums[5])) + ((sums[2] + sums[6]) + (sums[3] + sums[7]));
  }

  void exchange(RowId a, RowId b, RowId size) {
    if (a == b) return;
    std::swap_ranges(table_[a], table_[a] + size, table_[b]);
    for (RowId i = 0; i < size; ++i) std::swap(table_[i][a], table_[i][b]);
  }

  const Context<Arithmetic>& context_;
  Table<Value> table_;  ///< Both halves.
  Table<Value> products_;
  Detours<Arithmetic> detours_;
};

/// For each node, the probability that its bond is broken, from one pass back down the dissection.
///
/// Under several twists, a bond's s s also depends on whether the twist negates it. So each node belongs to a
/// channel, which weighs the Pfaffians in its own way. Only the domains that hold nodes of a channel work on
/// it.
template <class Arithmetic>
class Marginals {
 public:
  using Value = typename Arithmetic::Value;
  static constexpr unsigned channel_count = 4;
  /// By channel and variant: the share that each Pfaffian has in the sum.
  using Shares = std::array<std::array<Value, 4>, channel_count>;

  Marginals(const Context<Arithmetic>& context, const Elimination<Arithmetic>& elimination,
            std::span<const std::uint8_t> channel_of_node, std::span<Value> broken)
      : context_(context),
        dissection_(context.dissection),
        elimination_(elimination),
        channel_of_node_(channel_of_node),
        channels_(dissection_.domains.size()),
        seeds_(dissection_.variant_count()),
        broken_(broken) {
    for (auto id = static_cast<DomainId>(channels_.size()); id-- > 0;) channels_[id] = channels_in(id);
  }

  /// Adds to `broken`.
  void add(const Shares& shares) && {
    Worker first(context_);
    {
      const auto scope = context_.arithmetic.enter();
      reverse_root(shares, first);
    }
    const Stages stages(dissection_, context_.workers.threads());
    const auto run = [&](std::span<const DomainId> tops, bool with_insides) {
      context_.workers.run(tops.size(), [&](std::size_t index, unsigned /*worker*/) {
        const auto scope = context_.arithmetic.enter();
        std::optional<Worker> own;
        Worker& worker = index == 0 ? first : own.emplace(context_);
        const DomainId top = tops[index];
        const DomainId end = with_insides ? dissection_.domains[top].end : top + 1;
        for (DomainId id = std::max(top, 1U); id < end; ++id) reverse_domain(id, worker);
      });
    };
    for (const std::vector<DomainId>& layer : stages.layers) run(layer, false);
    run(stages.subtrees, true);
  }

 private:
  struct Seed {
    Value multiple{};
    std::vector<Value> derivatives;  ///< By the entries of the block.
  };

  struct Worker {
    explicit Worker(const Context<Arithmetic>& context) : adjoint(context), cities(context) {}

    Adjoint<Arithmetic> adjoint;
    CityEntries<Arithmetic> cities;
    std::array<Value, std::size_t{max_leaf_cities} * (max_city_size + 1)> sums{};  ///< By a leaf's rows.
    double work = 0;
  };

  [[nodiscard]] bool has(DomainId id, unsigned channel) const {
    return ((channels_[id] >> channel) & 1U) != 0;
  }

  [[nodiscard]] std::uint8_t channels_in(DomainId id) const {
    const Domain& domain = dissection_.domains[id];
    if (!domain.is_leaf()) return channels_[id + 1] | channels_[domain.second_half];
    std::uint8_t channels = 0;
    for_each_unowned(domain, [&](const Port& port) { channels |= 1U << channel_of_node_[port.node]; });
    return channels;
  }

  template <class Visit>
  void for_each_unowned(const Domain& leaf, const Visit& visit) const {
    for (CityId city = leaf.first_city; city < leaf.end_city; ++city) {
      for (const Port& port : dissection_.cities.ports_of(dissection_.cities.cities[city])) {
        if (context_.matrix.nodes[port.node].owner != port.side) visit(port);
      }
    }
  }

  /// The root leaves no entries, so its channels differ only by a factor.
  void reverse_root(const Shares& shares, Worker& worker) {
    for (unsigned variant = 0; variant < dissection_.root().windings.count(); ++variant) {
      worker.adjoint.compute(elimination_.tape(0, variant), {}, Value(1));
      for (unsigned channel = 0; channel < channel_count; ++channel) {
        if (has(0, channel))
          hand_down(0, variant, channel, shares[channel][variant], shares[channel][variant], worker);
      }
    }
    collect(0, worker);
  }

  void reverse_domain(DomainId id, Worker& worker) {
    const Domain& domain = dissection_.domains[id];
    for (unsigned variant = 0; variant < domain.windings.count(); ++variant) {
      const std::vector<Seed> seeds = std::move(seeds_[domain.first_variant + variant]);
      for (unsigned channel = 0; channel < seeds.size(); ++channel) {
        if (!has(id, channel)) continue;
        worker.adjoint.compute(elimination_.tape(id, variant), seeds[channel].derivatives,
                               seeds[channel].multiple);
        hand_down(id, variant, channel, seeds[channel].multiple, Value(1), worker);
      }
      worker.work += 2 * work_of(domain);
    }
    collect(id, worker);
    if (worker.work > 1e5) context_.workers.advance(std::exchange(worker.work, 0));
  }

  void hand_down(DomainId id, unsigned variant, unsigned channel, const Value& multiple, const Value& factor,
                 Worker& worker) {
    const Domain& domain = dissection_.domains[id];
    if (domain.is_leaf()) return add_up_leaf(domain, variant, channel, factor, worker);
    for (unsigned half = 0; half < 2; ++half) {
      const DomainId inner_id = dissection_.halves(id)[half];
      if (!has(inner_id, channel)) continue;
      const Domain& inner = dissection_.domains[inner_id];
      std::vector<Seed>& seeds =
          seeds_[inner.first_variant + inner.windings.variant_within(domain.windings, variant)];
      if (seeds.size() <= channel) seeds.resize(channel + 1);
      seeds[channel].multiple += multiple;
      gather(worker.adjoint, elimination_.tape(id, variant).places[half], factor, seeds[channel].derivatives);
    }
  }

  static void gather(const Adjoint<Arithmetic>& adjoint, std::span<const Place> places, const Value& factor,
                     std::vector<Value>& derivatives) {
    const std::size_t count = places.size() * (places.size() - 1) / 2;
    base::reserve_large(derivatives, count);
    derivatives.resize(count);
    const std::array<Value, 2> signed_factor = {factor, -factor};
    Value* target = derivatives.data();
    for (std::size_t i = 1; i < places.size(); ++i) {
      const Value* const row = adjoint[places[i].row];
      for (const Place& column : places.first(i)) {
        add_product(*target++, signed_factor[places[i].is_negated != column.is_negated ? 1 : 0],
                    row[column.row]);
      }
    }
  }

  /// An entry times the derivative by it is the probability that the city gets both its nodes by way of it.
  void add_up_leaf(const Domain& leaf, unsigned variant, unsigned channel, const Value& factor,
                   Worker& worker) {
    using Member = typename CityEntries<Arithmetic>::Member;
    RowId dummy = leaf.boundary_size + leaf.separator_size();
    for (CityId city = leaf.first_city; city < leaf.end_city; ++city) {
      worker.cities.list_members(
          dissection_.cities.cities[city], leaf, variant, [](const Port& port) { return RowId{port.row}; },
          dummy);
      worker.cities.for_each_entry([&](const Member& a, const Member& b, const Value* entry) {
        const Value term = *entry * worker.adjoint[a.row][b.row] * factor;
        for (const Member* member : {&a, &b}) {
          if (member->is_owned || channel_of_node_[member->port->node] != channel) continue;
          worker.sums[member->row] += a.is_negated != b.is_negated ? -term : term;
        }
      });
    }
  }

  void collect(DomainId id, Worker& worker) {
    if (!dissection_.domains[id].is_leaf()) return;
    for_each_unowned(dissection_.domains[id], [&](const Port& port) {
      broken_[port.node] += std::exchange(worker.sums[port.row], Value());
    });
  }

  const Context<Arithmetic>& context_;
  const Dissection& dissection_;
  const Elimination<Arithmetic>& elimination_;
  std::span<const std::uint8_t> channel_of_node_;
  std::vector<std::uint8_t> channels_;    ///< For each domain, a bit for each that it holds.
  std::vector<std::vector<Seed>> seeds_;  ///< By variant, and then by channel.
  std::span<Value> broken_;
};

}  // namespace kasteleyn::sums
