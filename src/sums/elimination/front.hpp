#pragma once

#include <cassert>
#include <span>
#include <vector>

#include "sums/elimination/block.hpp"
#include "sums/elimination/detours.hpp"
#include "sums/elimination/schedule.hpp"
#include "sums/matrix/kasteleyn_matrix.hpp"

namespace kasteleyn::sums {

/// What the fronts of one elimination share.
template <class Arithmetic>
struct Context {
  Context(const KasteleynMatrix& given, const Arithmetic& numbers, Workers& threads)
      : matrix(given), dissection(*given.dissection), arithmetic(numbers), workers(threads) {
    if constexpr (!Arithmetic::is_exact) {
      if (matrix.is_factored) return;
      for (LevelId level = 0; level < matrix.tree.size(); ++level) {
        lifts.push_back(FloatTraits<double>::decay(-arithmetic.rate, matrix.tree.length(level)));
      }
    }
  }

  const KasteleynMatrix& matrix;
  const Dissection& dissection;
  const Arithmetic& arithmetic;
  Workers& workers;
  std::vector<double> lifts;  ///< In the plain form, for each level: 1 over the weight of its length.
  /// Nodes whose entries on side 1 change sign, or empty for none.
  std::span<const std::uint8_t> negated_nodes;
  /// Every row and column is multiplied by this, which changes nothing but a known factor and the rounding
  /// errors.
  double row_factor = 1;
  bool may_vanish = false;  ///< As Front::may_vanish, for every front.
};

/// A frontal matrix: assembled from blocks and cities, then reduced pivot by pivot. It keeps its memory.
template <class Arithmetic>
class Front {
 public:
  using Value = typename Arithmetic::Value;

  explicit Front(const Context<Arithmetic>& context)
      : context_(context), terms_(context.arithmetic.terms), pivot_(terms_), reciprocal_(terms_) {}

  /// A zero matrix whose first `open` rows are open. Each row is then to be set.
  void reset(RowId size, RowId open) {
    matrix_.reset(size, terms_);
    open_ = open;
    if (size >= nodes_.size()) {
      nodes_.resize(size + 1);
      levels_.resize(size + 1);
      scales_.resize(size + row_alignment);
    }
    std::fill_n(&scales_[size], row_alignment, 0);
    factor_.reset(terms_);
    is_negated_ = false;
    tape_ = nullptr;
  }

  void set_row(RowId i, const Row& row) {
    nodes_[i] = row.node;
    levels_[i] = row.level;
    scales_[i] = row.scale;
  }

  /// Adds a block's entries, and takes on its rows and its factor.
  void add(const Block<Arithmetic>& block, std::span<const Place> places) {
    factor_.multiply(block.factor);
    if (kept_.size() < places.size()) kept_.resize(places.size());
    Move* const kept = kept_.data();
    std::size_t count = 0;
    bool keeps_order = true;
    bool keeps_signs = true;
    for (RowId i = 0; i < places.size(); ++i) {
      if (places[i].row == Place::nowhere) continue;
      set_row(places[i].row, block.rows[i]);
      keeps_order = keeps_order && (count == 0 || kept[count - 1].to <= places[i].row);
      keeps_signs = keeps_signs && !places[i].is_negated;
      kept[count++] = {i, places[i].row};
    }
    const bool keeps_all =
        count == places.size() && count > least_rows_for_runs && places.back().row + 1 >= count;
    if (keeps_order && keeps_signs && keeps_all) return add_in_runs(block, places);
    for (unsigned t = 0; t < terms_; ++t) {
      Value* const entries = matrix_.row(0, t);
      const std::size_t stride = matrix_.row_stride();
      for (std::size_t k = 1; k < count; ++k) {
        const auto [from, to] = kept[k];
        const Value* const source = &block.entries[block.start_of(from) + (std::size_t{t} * from)];
        const std::span<const Move> columns(kept, k);
        if (keeps_signs) {
          add_row(source, columns, entries, stride, to, keeps_order);
          continue;
        }
        for (const Move& column : columns) {
          const bool is_negated =
              (places[from].is_negated != places[column.from].is_negated) != (column.to > to);
          entries[(std::max(to, column.to) * stride) + std::min(to, column.to)] +=
              is_negated ? -source[column.from] : source[column.from];
        }
      }
    }
  }

  /// Records the steps from here on.
  void record(Tape<Value>& tape) {
    tape_ = &tape;
    tape.size = size();
  }

  [[nodiscard]] const Context<Arithmetic>& context() const { return context_; }
  [[nodiscard]] RowId size() const { return matrix_.size(); }
  [[nodiscard]] RowId open() const { return open_; }
  [[nodiscard]] LevelId level(RowId i) const { return levels_[i]; }
  [[nodiscard]] double scale(RowId i) const { return scales_[i]; }
  SkewMatrix<Value>& matrix() { return matrix_; }
  Factor<Arithmetic>& factor() { return factor_; }

  /// The largest entry of a fetched row, with the columns' scales.
  [[nodiscard]] double largest_in(const Value* row) const {
    if constexpr (std::is_same_v<Value, double>)
      return dense_kernels().largest_scaled(row, scales_.data(), size());
    double largest = 0;
    for (RowId j = 0; j < size(); ++j) largest = std::max(largest, size_of(row[j]) * scales_[j]);
    return largest;
  }

  /// Moves a row to its level's parent.
  void lift(RowId i) {
    if (!context_.lifts.empty()) scales_[i] *= context_.lifts[levels_[i]];
    levels_[i] = context_.matrix.tree[levels_[i]].parent;
  }

  /// Eliminates two summed rows of one level, whose first terms have been fetched as rows 0 and 1. The last
  /// row takes the place of q, and then the last row takes that of p. See Detours for `rise`.
  void eliminate(RowId p, RowId q, Int128 rise = 0) {
    assert(p >= open_ && q >= open_ && levels_[p] == levels_[q]);
    const LevelId level = levels_[p];
    for (unsigned t = 1; t < terms_; ++t) {
      matrix_.fetch(p, 0, t);
      matrix_.fetch(q, 1, t);
    }
    remove(q);
    remove(p == size() ? q : p);
    for (unsigned t = 0; t < terms_; ++t) pivot_[t] = matrix_.panel_row(matrix_.waiting() + 1, t)[size()];
    invert_series(reciprocal_.data(), pivot_.data(), terms_);
    matrix_.push_pivot(reciprocal_.data());
    multiply(pivot_.data());
    if (tape_ != nullptr) step_.reciprocals.push_back(reciprocal_[0]);
    if (context_.matrix.is_factored) {
      update_factored(level, rise);
    } else if (matrix_.is_panel_full()) {
      flush();
    }
  }

  /// Multiplies the factor by a series.
  void multiply(const Value* series) {
    factor_.multiply(series);
    if (!may_vanish) factor_.take_logarithm();
  }

  /// Multiplies the entries among some rows by a series. No update may be waiting.
  void rescale(std::span<const RowId> rows, const Value* series) {
    for (const RowId i : rows) {
      for (const RowId j : rows) {
        if (j >= i) continue;
        for (unsigned t = 0; t < terms_; ++t) pivot_[t] = matrix_.row(i, t)[j];
        multiply_series(pivot_.data(), pivot_.data(), series, terms_);
        for (unsigned t = 0; t < terms_; ++t) matrix_.row(i, t)[j] = pivot_[t];
      }
    }
    if (tape_ == nullptr) return;
    step_.rescaled.assign(rows.begin(), rows.end());
    step_.scale = series[0];
    record_step();
  }

  /// Brings the matrix's own entries up to date.
  void flush() {
    if (matrix_.waiting() == 0) return;
    if (tape_ != nullptr) record_step();
    matrix_.flush(threads);
    look_for_stop();
  }

  void extract(Block<Arithmetic>& block) {
    flush();
    if (std::exchange(is_negated_, false)) factor_.negate();
    block.factor = factor_;
    block.open = open_;
    block.rows.resize(size());
    const std::size_t count = block.start_of(size()) + row_alignment;
    if (count > block.entries.capacity()) {
      base::require_memory(count * sizeof(Value), "keeping the fronts of this model");
      block.entries = {};
      base::reserve_large(block.entries, count);
    }
    if (count > block.entries.size()) block.entries.resize(count);
    Value* entry = block.entries.data();
    for (RowId i = 0; i < size(); ++i) {
      block.rows[i] = {nodes_[i], levels_[i], scales_[i]};
      for (unsigned t = 0; t < terms_; ++t, entry += i) copy_padded(matrix_.row(i, t), i, entry);
    }
  }

  unsigned threads = 1;     ///< For its matrix products.
  bool may_vanish = false;  ///< The Pfaffian of a domain that wraps round may be 0, in some variants.

 private:
  struct Move {
    RowId from;
    RowId to;
  };

  static constexpr std::size_t least_rows_for_runs = 48;

  /// The rows of a large block stay together in long runs, which vector instructions can add.
  void add_in_runs(const Block<Arithmetic>& block, std::span<const Place> places) {
    std::size_t runs = 0;
    for (RowId i = 0; i < places.size(); ++i) {
      if (i == 0 || places[i].row != places[i - 1].row + 1) kept_[runs++] = {i, places[i].row};
      const Value* source = &block.entries[block.start_of(i)];
      for (unsigned t = 0; t < terms_; ++t, source += i) {
        for (std::size_t run = 0; run < runs; ++run) {
          const RowId end = run + 1 < runs ? kept_[run + 1].from : i;
          Value* __restrict const target = matrix_.row(places[i].row, t) + kept_[run].to;
          const std::span<const Value> part(source + kept_[run].from, source + end);
          for (std::size_t j = 0; j < part.size(); ++j) target[j] += part[j];
        }
      }
    }
  }

  /// Two rows that become one put their entry on the diagonal, which is never read.
  static void add_row(const Value* source, std::span<const Move> columns, Value* entries, std::size_t stride,
                      RowId row, bool keeps_order) {
    Value* const target = entries + (row * stride);
    for (const Move& column : columns) {
      if (keeps_order || column.to <= row) {
        target[column.to] += source[column.from];
      } else {
        entries[(column.to * stride) + row] += -source[column.from];
      }
    }
  }

  void remove(RowId i) {
    matrix_.remove(i);
    const RowId last = size();
    is_negated_ = is_negated_ != (i != last);
    levels_[i] = levels_[last];
    scales_[i] = scales_[last];
    scales_[last] = 0;
    if (tape_ != nullptr) step_.removed.push_back(i);
  }

  void update_factored(LevelId level, Int128 rise) {
    if (tape_ != nullptr) {
      step_.levels.assign(levels_.begin(), levels_.begin() + size());
      step_.level = level;
      record_step();
    }
    factored_update_.apply(matrix_, levels_, context_.matrix.tree, level, rise, context_.arithmetic);
    look_for_stop();
  }

  void record_step() {
    step_.size = size();
    const std::size_t width = size() + matrix_.waiting();
    step_.panel.reserve(width * matrix_.waiting());
    for (unsigned k = 0; k < matrix_.waiting(); ++k) {
      step_.panel.insert(step_.panel.end(), matrix_.panel_row(k), matrix_.panel_row(k) + width);
    }
    tape_->steps.push_back(std::exchange(step_, {}));
  }

  void look_for_stop() {
    if (size() > 200 || !std::is_trivially_copyable_v<Value>) context_.workers.advance();
  }

  const Context<Arithmetic>& context_;
  unsigned terms_;
  SkewMatrix<Value> matrix_;
  RowId open_ = 0;
  std::vector<NodeId> nodes_;
  std::vector<LevelId> levels_;
  std::vector<double> scales_;  ///< 0 beyond the last row.
  Factor<Arithmetic> factor_;
  bool is_negated_ = false;  ///< The factor has yet to be, for an odd number of exchanges of rows.

  Tape<Value>* tape_ = nullptr;
  typename Tape<Value>::Step step_;  ///< The one under way.
  FactoredUpdate<Arithmetic> factored_update_;
  std::vector<Value> pivot_;
  std::vector<Value> reciprocal_;
  std::vector<Move> kept_;
};

}  // namespace kasteleyn::sums
