#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "base/buffer.hpp"

namespace kasteleyn::tjoin {

/// An array that is written only through edit(), so that UndoableTable can stand in for it.
template <class T>
class Table {
 public:
  /// The contents are unspecified afterwards.
  void reset(std::size_t size) { rows_.reset(size); }

  [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(rows_.size()); }
  const T& operator[](std::uint32_t index) const { return rows_[index]; }
  [[nodiscard]] std::span<const T> rows() const { return {rows_.data(), rows_.size()}; }
  T& edit(std::uint32_t index) { return rows_[index]; }

 private:
  base::Buffer<T> rows_;
};

/// A table with nested checkpoints.
template <class T>
class UndoableTable {
 public:
  /// Only without a checkpoint.
  void reset(std::size_t size) {
    rows_.reset(size);
    saved_in_.assign(size, 0);
  }

  [[nodiscard]] std::uint32_t size() const { return rows_.size(); }
  const T& operator[](std::uint32_t index) const { return rows_[index]; }
  [[nodiscard]] std::span<const T> rows() const { return rows_.rows(); }

  T& edit(std::uint32_t index) {
    if (saved_in_[index] != depth_) save(index);
    return rows_.edit(index);
  }

  void checkpoint() {
    checkpoints_.push_back(journal_.size());
    ++depth_;
  }

  void undo() {
    for (; journal_.size() > checkpoints_.back(); journal_.pop_back()) {
      const Entry& entry = journal_.back();
      rows_.edit(entry.index) = entry.row;
      saved_in_[entry.index] = entry.saved_in;
    }
    checkpoints_.pop_back();
    --depth_;
  }

 private:
  struct Entry {
    T row;
    std::uint32_t index;
    std::uint32_t saved_in;
  };

  [[gnu::noinline]] void save(std::uint32_t index) {
    journal_.push_back({rows_[index], index, std::exchange(saved_in_[index], depth_)});
  }

  Table<T> rows_;
  std::vector<std::uint32_t> saved_in_;  ///< The depth of the newest checkpoint that holds the row.
  std::vector<Entry> journal_;
  std::vector<std::size_t> checkpoints_;
  std::uint32_t depth_ = 0;
};

}  // namespace kasteleyn::tjoin
