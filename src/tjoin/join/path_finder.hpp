#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "tjoin/graph/types.hpp"
#include "tjoin/join/pairing.hpp"

namespace kasteleyn::tjoin {

/// Finds a path of known length between two nodes, where none is shorter.
template <class Graph>
class PathFinder {
 public:
  using Length = typename Graph::Length;

  /// Calls toggle(edge) along the path. False, with no call, if there is no such path.
  /// Dijkstra's search from each end by turns, with ties in order of arrival, so that neither end has to
  /// flood a long chain of zero edges.
  template <class Toggle>
  [[gnu::noinline]] bool trace(const Graph& graph, const TerminalPair<Length>& pair, Toggle toggle) {
    ++generation_;
    labels_.clear();
    for (auto& heap : heaps_) heap.clear();
    add({pair.from, 0, 0, 0, 0});
    add({pair.to, 1, 0, 1, 0});
    for (std::uint8_t end = 0; !heaps_[end].empty(); end ^= 1) {
      std::ranges::pop_heap(heaps_[end], std::greater{});
      const std::uint32_t index = heaps_[end].back().second;
      heaps_[end].pop_back();
      const Label label = labels_[index];
      if (bucket(label.node, end).label != index) continue;
      const auto& star = graph.star(label.node);
      for (std::uint8_t slot = 0; slot < max_degree; ++slot) {
        const Label next = {star.neighbour[slot], index, slot, end, label.distance + star.length(slot)};
        if (next.distance > pair.length) continue;
        const Bucket met = bucket(next.node, end ^ 1);
        if (met.generation == generation_ && labels_[met.label].distance + next.distance == pair.length) {
          toggle(graph.edge(label.node, slot, next.node));
          walk_back(graph, index, toggle);
          walk_back(graph, met.label, toggle);
          return true;
        }
        const Bucket known = bucket(next.node, end);
        if (known.generation != generation_ || next.distance < labels_[known.label].distance) add(next);
      }
    }
    return false;
  }

 private:
  /// A path from one end. Later labels for the same node and end are shorter.
  struct Label {
    NodeId node;
    std::uint32_t previous;
    std::uint8_t slot;  ///< In the previous label's star.
    std::uint8_t end;
    Length distance;
  };

  struct Bucket {
    std::uint32_t key = 0;
    std::uint32_t label = 0;
    std::uint64_t generation = 0;
  };

  template <class Toggle>
  void walk_back(const Graph& graph, std::uint32_t index, Toggle toggle) const {
    for (; labels_[index].previous != index; index = labels_[index].previous) {
      toggle(graph.edge(labels_[labels_[index].previous].node, labels_[index].slot, labels_[index].node));
    }
  }

  void add(const Label& label) {
    const auto index = static_cast<std::uint32_t>(labels_.size());
    labels_.push_back(label);
    heaps_[label.end].emplace_back(label.distance, index);
    std::ranges::push_heap(heaps_[label.end], std::greater{});
    if (4 * labels_.size() <= buckets_.size()) return file(index);
    buckets_.assign(2 * buckets_.size(), {});
    for (std::uint32_t old = 0; old <= index; ++old) file(old);
  }

  void file(std::uint32_t index) {
    const Label& label = labels_[index];
    bucket(label.node, label.end) = {(2 * label.node) + label.end, index, generation_};
  }

  /// A hash table, since a label for every node would take more memory than the lengths do.
  Bucket& bucket(NodeId node, unsigned end) {
    const std::uint32_t key = (2 * node) + end;
    for (std::size_t place = (key * 0x9E3779B97F4A7C15) >> 32;; ++place) {
      Bucket& candidate = buckets_[place & (buckets_.size() - 1)];
      if (candidate.generation != generation_ || candidate.key == key) return candidate;
    }
  }

  std::vector<Label> labels_;
  std::array<std::vector<std::pair<Length, std::uint32_t>>, 2> heaps_;
  std::vector<Bucket> buckets_ = std::vector<Bucket>(256);
  std::uint64_t generation_ = 0;
};

}  // namespace kasteleyn::tjoin
