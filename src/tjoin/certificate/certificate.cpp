#include "tjoin/certificate/certificate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <mutex>

#include "base/parallel.hpp"

namespace kasteleyn::tjoin {
namespace {

using Fault = std::optional<std::string>;

/// Keeps every sum below from overflowing.
constexpr Int128 largest_total = Int128{1} << 124;
constexpr std::uint32_t edges_per_block = 1U << 18;
constexpr std::uint32_t edges_per_read = 256;

Fault find_fault_in_tree(const DepthList<Certificate::Branch>& branches, Int128& total_length) {
  if (branches.empty() || branches[0].depth != 0 || branches[0].parent != 0) return "the tree has no root";
  for (std::uint32_t id = 1; id < branches.size(); ++id) {
    const auto [parent, depth] = branches[id];
    if (parent >= id) return fmt::format("branch {} comes before its parent", id);
    if (depth < branches[parent].depth) return fmt::format("branch {} has a negative length", id);
    if (depth > largest_total - total_length + branches[parent].depth) return "the tree is too long";
    total_length += depth - branches[parent].depth;
  }
  return {};
}

Fault find_fault_in_points(const Claim& claim, const Certificate& certificate) {
  const auto& branches = certificate.branches;
  if (certificate.points.size() != claim.is_terminal.size()) return "the points are not one for each vertex";
  std::vector<std::uint8_t> odd = base::large_vector<std::uint8_t>(branches.size());
  for (std::uint32_t vertex = 0; vertex < claim.is_terminal.size(); ++vertex) {
    const auto [branch, depth] = certificate.points[vertex];
    if (branch >= branches.size() || depth < 0 || depth > branches[branch].depth) {
      return fmt::format("vertex {} lies outside the tree", vertex);
    }
    if ((claim.is_terminal[vertex] & static_cast<unsigned>(depth != branches[branch].depth)) != 0)
      return fmt::format("terminal {} is not at its branch's end", vertex);
    odd[branch] ^= claim.is_terminal[vertex];
  }
  for (std::uint32_t id = branches.size() - 1; id > 0; --id) {
    const auto [parent, depth] = branches[id];
    if (odd[id] != 0) {
      odd[parent] ^= 1;
    } else if (depth > branches[parent].depth) {
      return fmt::format("branch {} cuts off an even number of terminals", id);
    }
  }
  return {};
}

/// What the check of some edges has found.
struct EdgeFindings {
  Fault fault;
  Int128 join_weight = 0;
};

/// Lists both ends of each edge of the join.
EdgeFindings check_edges(const Claim& claim, const Certificate& certificate, const TreeMetric& tree,
                         std::uint32_t first, std::uint32_t end, std::vector<std::uint32_t>& join_ends) {
  Int128 join_weight = 0;
  std::vector<Claim::Edge> edges;
  for (std::uint32_t id = first; id < end;) {
    edges.resize(std::min(edges_per_read, end - id));
    claim.read_edges(id, edges);
    std::size_t ends = join_ends.size();
    join_ends.resize(ends + (2 * edges.size()));
    for (const auto& [from, to, weight, in_join] : edges) {
      if (weight > largest_total - join_weight) return {"the weights are too large"};
      const Certificate::Point a = certificate.points[from];
      const Certificate::Point b = certificate.points[to];
      // The way through the root is the longest there can be.
      if (a.depth + b.depth > 2 * weight && tree.distance(a, b) > 2 * weight)
        return {fmt::format("edge {} crosses more cuts than its weight allows", id)};
      join_weight += weight & -Int128{in_join};
      join_ends[ends] = from;
      join_ends[ends + 1] = to;
      ends += 2 * std::size_t{in_join};
      ++id;
    }
    join_ends.resize(ends);
  }
  return {{}, join_weight};
}

Fault find_fault_in_edges(const Claim& claim, const Certificate& certificate, const TreeMetric& tree,
                          const base::Control& control, Int128& join_weight) {
  std::vector<std::uint8_t> unbalanced = claim.is_terminal;
  std::mutex mutex;
  std::vector<EdgeFindings> blocks((claim.edge_count / edges_per_block) + 1);
  base::parallel_for(blocks.size(), control.threads, [&](std::size_t block, unsigned worker) {
    const bool polls = worker == 0 && blocks.size() > 1;
    if (polls && control.stopped()) throw CheckStopped();
    if (polls && control.on_fraction_done)
      control.on_fraction_done(static_cast<double>(block) / static_cast<double>(blocks.size()));
    const auto first = static_cast<std::uint32_t>(block * edges_per_block);
    const std::uint32_t end = first + std::min(edges_per_block, claim.edge_count - first);
    std::vector<std::uint32_t> join_ends;
    blocks[block] = check_edges(claim, certificate, tree, first, end, join_ends);
    const std::scoped_lock lock(mutex);
    for (const std::uint32_t vertex : join_ends) unbalanced[vertex] ^= 1;
  });
  for (const EdgeFindings& found : blocks) {
    if (found.fault) return found.fault;
    if (found.join_weight > largest_total - join_weight) return "the weights are too large";
    join_weight += found.join_weight;
  }
  const auto wrong = std::ranges::find(unbalanced, 1);
  if (wrong == unbalanced.end()) return {};
  return fmt::format("the join has the wrong parity at vertex {}", wrong - unbalanced.begin());
}

}  // namespace

TreeMetric::TreeMetric(const Certificate& certificate)
    : branches_(&certificate.branches), tops_(base::large_vector<Top>(branches_->size())) {
  const auto& branches = certificate.branches;
  std::vector<std::uint32_t> descendants = base::large_vector<std::uint32_t>(branches.size());
  for (std::uint32_t id = branches.size() - 1; id > 0; --id)
    descendants[branches[id].parent] += descendants[id] + 1;
  for (std::uint32_t id = 1; id < branches.size(); ++id) {
    const std::uint32_t parent = branches[id].parent;
    tops_[id] = descendants[id] + 1 > descendants[parent] / 2 ? tops_[parent] : Top{id, parent};
  }
}

Int128 TreeMetric::distance(const Certificate::Point& a, const Certificate::Point& b) const {
  std::uint32_t left = a.branch;
  std::uint32_t right = b.branch;
  while (tops_[left].branch != tops_[right].branch) {
    // The later of the two tops is no ancestor of the other branch.
    const bool climbs_left = tops_[left].branch > tops_[right].branch;
    const std::uint32_t above = tops_[climbs_left ? left : right].parent;
    left = climbs_left ? above : left;
    right = climbs_left ? right : above;
  }
  const Int128 shared = std::min({(*branches_)[std::min(left, right)].depth, a.depth, b.depth});
  return a.depth + b.depth - (2 * shared);
}

std::optional<std::string> find_fault(const Claim& claim, const Certificate& certificate,
                                      const base::Control& control) {
  Int128 total_length = 0;
  Int128 join_weight = 0;
  if (Fault fault = find_fault_in_tree(certificate.branches, total_length)) return fault;
  Fault fault_in_points;
  std::optional<TreeMetric> tree;
  base::parallel_for(2, claim.edge_count > edges_per_block ? control.threads : 1,
                     [&](std::size_t job, unsigned /*worker*/) {
                       if (job == 0) fault_in_points = find_fault_in_points(claim, certificate);
                       if (job == 1) tree.emplace(certificate);
                     });
  if (fault_in_points) return fault_in_points;
  if (Fault fault = find_fault_in_edges(claim, certificate, tree.value(), control, join_weight)) return fault;
  if (2 * join_weight != total_length) return "the join is heavier than the bound";
  return {};
}

}  // namespace kasteleyn::tjoin
