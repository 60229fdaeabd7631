#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "tjoin/types.hpp"

namespace kasteleyn::tjoin {

/// An edge at a growing node closes, or a shrinking region reaches its top node or its core.
class Event {
 public:
  Event() = default;
  static Event edge(NodeId node, unsigned slot) { return Event((node * 8) + slot); }
  static Event shrink(RegionId region) { return Event((region * 8) + max_degree); }

  [[nodiscard]] bool is_shrink() const { return (code_ & max_degree) != 0; }
  /// The node or the region.
  [[nodiscard]] std::uint32_t subject() const { return code_ / 8; }
  [[nodiscard]] unsigned slot() const { return code_ % max_degree; }

 private:
  explicit Event(std::uint32_t code) : code_(code) {}
  std::uint32_t code_;
};

template <class Length>
class EventQueue {
 public:
  void reset(Length horizon) {
    now_ = 0;
    horizon_ = horizon;
    heap_.clear();
    instant_.clear();
    head_ = 0;
  }
  Length now() const { return now_; }
  Length horizon() const { return horizon_; }
  void set_horizon(Length h) { horizon_ = h; }
  void push(Length time, Event e) {
    if (time >= horizon_) return;
    if (time == now_) {
      instant_.push_back(e);
      return;
    }
    heap_.push_back({time, e});
    std::push_heap(heap_.begin(), heap_.end());
  }
  bool pop(Event& e) {
    if (now_ == horizon_) return false;
    if (head_ < instant_.size()) {
      e = instant_[head_++];
      return true;
    }
    if (heap_.empty() || heap_[0].time >= horizon_) {
      now_ = horizon_;
      return false;
    }
    now_ = heap_[0].time;
    e = heap_[0].e;
    std::pop_heap(heap_.begin(), heap_.end());
    heap_.pop_back();
    return true;
  }

 private:
  struct T {
    Length time;
    Event e;
    bool operator<(const T& o) const { return time > o.time; }
  };
  Length now_, horizon_;
  std::vector<T> heap_;
  std::vector<Event> instant_;
  std::size_t head_;
};

}  // namespace kasteleyn::tjoin
