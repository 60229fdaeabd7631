#pragma once

#include <cstddef>
#include <vector>

#include "tjoin/events/event_queue.hpp"

namespace kasteleyn::tjoin {

/// The events of one instant may come in any order. With equal weights there can be millions, all over the
/// graph. This hands them out one block of nodes at a time, while that is in the cache.
class LocalOrder {
 public:
  void reset(NodeId node_count) {
    postponed_.assign((node_count >> block_bits) + 1, {});
    in_hand_.clear();
    postponed_count_ = taken_ = block_ = 0;
  }

  /// As EventTracker::next. Time does not advance while an event is postponed.
  template <class Tracker>
  bool next(Tracker& tracker, Event& event) {
    while (tracker.work_left() >= 0) {
      if (taken_ < in_hand_.size()) {
        event = in_hand_[taken_++];
        return true;
      }
      const bool is_drained = !tracker.queue().has_event_now();
      if (is_drained && postponed_count_ > 0) {
        take_next_block();
        continue;
      }
      if (is_drained) tracker.drop_stale_edges();
      if (!tracker.next(event)) return false;
      if (is_drained || event.is_shrink() || event.subject() >> block_bits == block_) return true;
      postponed_[event.subject() >> block_bits].push_back(event);
      ++postponed_count_;
    }
    return false;
  }

 private:
  static constexpr unsigned block_bits = 13;

  void take_next_block() {
    while (postponed_[block_].empty()) block_ = (block_ + 1) % postponed_.size();
    in_hand_.clear();
    in_hand_.swap(postponed_[block_]);
    taken_ = 0;
    postponed_count_ -= in_hand_.size();
  }

  std::vector<std::vector<Event>> postponed_;  ///< For each block; none for the one in hand.
  std::size_t postponed_count_ = 0;
  std::size_t block_ = 0;
  std::vector<Event> in_hand_;  ///< What was postponed for `block_`. The first `taken_` have come up.
  std::size_t taken_ = 0;
};

}  // namespace kasteleyn::tjoin
