#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <utility>

#include "base/buffer.hpp"
#include "tjoin/events/kernels.hpp"
#include "tjoin/regions/flood.hpp"

namespace kasteleyn::tjoin {

/// An edge at a growing node closes, or a shrinking region reaches its top node or its core.
struct Event {
  std::uint32_t code;

  static Event edge(NodeId node, unsigned slot) { return {(node * 8) + slot}; }
  static Event shrink(RegionId region) { return {(region * 8) + max_degree}; }

  [[nodiscard]] bool is_shrink() const { return (code & max_degree) != 0; }
  /// The node or the region.
  [[nodiscard]] std::uint32_t subject() const { return code / 8; }
  [[nodiscard]] unsigned slot() const { return code % max_degree; }
};

/// The events of one search, in order of time, up to a horizon.
///
/// Most events never come up, so pushing only appends, without a branch: to a list for the present instant,
/// or to the leaves of a tournament tree. That tree is brought up to date when time has to advance. Each of
/// its nodes is a block of times, and most searches fill no more than the first.
template <class Length, class Kernels>
class EventQueue {
 public:
  void reset(Length horizon) {
    now_ = 0;
    horizon_ = horizon;
    head_ = tail_ = size_ = sifted_ = up_to_date_ = 0;
  }

  [[nodiscard]] Length now() const { return now_; }
  [[nodiscard]] Length horizon() const { return horizon_; }
  void lower_horizon(Length time) { horizon_ = time; }

  /// False if the next pop may advance the time.
  [[nodiscard]] bool has_event_now() const { return head_ != tail_; }

  /// Must precede any push: makes room for the edges of this many nodes.
  void reserve(std::size_t nodes) {
    const std::size_t needed = tail_ + size_ + (max_degree * nodes) + (2 * block_size);
    if (needed > capacity_) [[unlikely]]
      make_room(max_degree * nodes);
  }

  void push(Length time, Event event) {
    due_now_[tail_] = later_[size_] = event.code;
    times_[0][size_] = time;
    tail_ += time == now_;
    size_ += (time != now_) & (time < horizon_);
  }

  void push_edges(NodeId node, const typename Kernels::Lanes& times) {
    const unsigned instant = Kernels::at(times, now_);
    const unsigned later = Kernels::before(times, horizon_) & ~instant;
    tail_ += Kernels::pack_slots(&due_now_[tail_], Event::edge(node, 0).code, instant);
    Kernels::pack_times(&times_[0][size_], times, later);
    size_ += Kernels::pack_slots(&later_[size_], Event::edge(node, 0).code, later);
  }

  /// False once the time has come to the horizon.
  bool pop(Event& event) {
    if (now_ == horizon_) return false;
    if (head_ == tail_) return size_ <= block_size ? advance_in_first_block(event) : advance_in_tree(event);
    event = {due_now_[head_++]};
    return true;
  }

  /// Of the later events since the last call, keeps those for which holds(time, event). Whoever calls this
  /// must do so each time before the time advances.
  template <class Holds>
  void sift(Holds holds) {
    std::size_t kept = sifted_;
    for (std::size_t leaf = sifted_; leaf < size_; ++leaf) {
      const Length time = times_[0][kept] = times_[0][leaf];
      kept += holds(time, Event{later_[kept] = later_[leaf]});
    }
    sifted_ = size_ = kept;
  }

  /// Whether all that is said at the fields holds. For tests: it takes time in proportion to the queue.
  [[nodiscard]] bool is_consistent() const {
    bool holds = now_ <= horizon_ && head_ <= tail_ && tail_ <= capacity_ && size_ <= capacity_;
    for (std::size_t leaf = 0; leaf < size_; ++leaf) holds &= times_[0][leaf] >= now_;
    for (std::size_t level = 1, blocks = up_to_date_ / block_size; blocks > 0;
         ++level, blocks /= block_size) {
      for (std::size_t block = 0; block < blocks; ++block) {
        const Length* const below = &times_[level - 1][block * block_size];
        holds &= times_[level][block] == *std::min_element(below, below + block_size);
      }
    }
    return holds;
  }

 private:
  static constexpr std::size_t block_size = Kernels::block_size;
  static constexpr std::size_t max_levels = 9;

  bool advance_in_first_block(Event& event) {
    now_ = std::min(horizon_, Kernels::earliest(times_[0].data(), size_));
    if (now_ == horizon_) return false;
    event = take_present(0, size_);
    return true;
  }

  bool advance_in_tree(Event& event) {
    std::array<std::size_t, max_levels> sizes;
    sizes[0] = size_;
    const auto count = [&sizes](unsigned level, std::size_t block) {
      return static_cast<unsigned>(std::min(block_size, sizes[level] - (block * block_size)));
    };
    const auto refresh = [&](unsigned level, std::size_t block) {
      times_[level + 1][block] = Kernels::earliest(&times_[level][block * block_size], count(level, block));
    };

    unsigned top = 0;
    for (std::size_t first = up_to_date_; sizes[top] > block_size; ++top) {
      first /= block_size;
      sizes[top + 1] = (sizes[top] + block_size - 1) / block_size;
      for (std::size_t block = first; block < sizes[top + 1]; ++block) refresh(top, block);
    }
    up_to_date_ = size_ - 1;
    now_ = std::min(horizon_, Kernels::earliest(times_[top].data(), sizes[top]));
    if (now_ == horizon_) return false;

    std::size_t block = 0;
    for (unsigned level = top; level > 0; --level) {
      const std::uint32_t places =
          Kernels::find(&times_[level][block * block_size], count(level, block), now_);
      block = (block * block_size) + std::countr_zero(places);
    }
    event = take_present(block * block_size, count(0, block));
    for (unsigned level = 0; level < top; ++level, block /= block_size) refresh(level, block);
    return true;
  }

  /// Takes a block's events that are due: returns the first, and lists the others.
  Event take_present(std::size_t first, unsigned count) {
    std::uint32_t places = Kernels::find(&times_[0][first], count, now_);
    const auto take = [&](std::uint32_t lowest_of) {
      const std::size_t index = first + std::countr_zero(lowest_of);
      times_[0][index] = never<Length>;
      return later_[index];
    };
    const Event event = {take(places)};
    head_ = tail_ = 0;
    for (places &= places - 1; places != 0; places &= places - 1) due_now_[tail_++] = take(places);
    return event;
  }

  /// First drops the events of this instant that have come up, which may be most.
  [[gnu::noinline]] void make_room(std::size_t events) {
    if (head_ > 0) std::copy(&due_now_[head_], &due_now_[tail_], due_now_.data());
    tail_ -= std::exchange(head_, 0);
    const std::size_t needed = tail_ + size_ + events + (2 * block_size);
    if (needed + (needed / 2) > capacity_) enlarge(2 * needed);
  }

  void enlarge(std::size_t capacity) {
    due_now_.grow(capacity, tail_);
    later_.grow(capacity, size_);
    std::size_t size = capacity;
    for (auto& level : times_) {
      level.grow(size + block_size, level.size());
      size /= block_size;
    }
    capacity_ = capacity;
  }

  Length now_ = 0;      ///< Never falls, and never passes the horizon.
  Length horizon_ = 0;  ///< Never rises. No event at or after it comes up.

  base::Buffer<std::uint32_t> due_now_;  ///< Those from `head_` up to `tail_` are still to come up.
  std::size_t head_ = 0;
  std::size_t tail_ = 0;

  base::Buffer<std::uint32_t> later_;  ///< The first `size_` are in use, in the order of their pushes.
  std::size_t size_ = 0;
  std::size_t sifted_ = 0;
  /// Level 0 holds the times of `later_`: none before now, and `never` for an event that has been taken. Each
  /// level above holds the earliest time of each block below.
  std::array<base::Buffer<Length>, max_levels> times_;
  std::size_t up_to_date_ = 0;  ///< The levels above are right for the whole blocks before this leaf.

  std::size_t capacity_ = 0;  ///< Of both lists. A push may write beyond the entries that it keeps.
};

}  // namespace kasteleyn::tjoin
