#pragma once

#include <cstdint>
#include <exception>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/control.hpp"
#include "kasteleyn/number.hpp"
#include "tjoin/certificate/depth_list.hpp"

namespace kasteleyn::tjoin {

/// A dual solution, as a map from the graph's vertices to points of a rooted tree with lengths.
///
/// Cutting the tree at any point cuts the graph. If the part below holds an odd number of terminals, every
/// T-join crosses that cut. If that is so at every point, and no edge's ends lie further apart in the tree
/// than twice its weight, then no T-join weighs less than half the tree's total length.
///
/// It owns its data, and outlives the solve.
struct Certificate {
  struct Branch {
    std::uint32_t parent = 0;  ///< An earlier branch. Branch 0 is the root, at depth 0.
    Int128 depth = 0;          ///< Of its lower end.

    bool operator==(const Branch&) const = default;
  };

  /// The point at `depth` on the way from the root to the lower end of `branch`.
  struct Point {
    std::uint32_t branch = 0;
    Int128 depth = 0;

    bool operator==(const Point&) const = default;
  };

  DepthList<Branch> branches;
  DepthList<Point> points;  ///< For each vertex. That of a terminal is the lower end of a leaf.

  bool operator==(const Certificate&) const = default;
};

/// Distances in a well-formed certificate's tree, in logarithmic time.
class TreeMetric {
 public:
  /// The certificate must outlive it.
  explicit TreeMetric(const Certificate& certificate);

  [[nodiscard]] Int128 distance(const Certificate::Point& a, const Certificate::Point& b) const;

 private:
  /// Of a heavy path.
  struct Top {
    std::uint32_t branch = 0;  ///< The highest on it.
    std::uint32_t parent = 0;  ///< Of that branch.
  };

  const DepthList<Certificate::Branch>* branches_;
  std::vector<Top> tops_;  ///< For each branch.
};

/// A T-join problem with a proposed join.
struct Claim {
  struct Edge {
    std::uint32_t from = 0;
    std::uint32_t to = 0;
    Int128 weight = 0;
    bool in_join = false;
  };

  std::vector<std::uint8_t> is_terminal;  ///< 0 or 1 for each vertex.
  std::uint32_t edge_count = 0;
  /// Fills in successive edges from a given one on. It is called on several threads at once.
  std::function<void(std::uint32_t, std::span<Edge>)> read_edges;
};

struct CheckStopped : std::exception {
  [[nodiscard]] const char* what() const noexcept override { return "stopped before the check was finished"; }
};

/// Why the certificate does not prove the join to be a minimum T-join; nothing if it does.
/// Shares no code with the search. Throws CheckStopped when the control says to stop.
std::optional<std::string> find_fault(const Claim& claim, const Certificate& certificate,
                                      const base::Control& control = {});

}  // namespace kasteleyn::tjoin
