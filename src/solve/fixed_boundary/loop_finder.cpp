#include "solve/fixed_boundary/loop_finder.hpp"

#include <stdexcept>

namespace kasteleyn::solving {
namespace {

WindingLoop row_or_column(const model::SquareGrid& grid, model::SiteId root, bool is_row) {
  const std::uint32_t length = is_row ? grid.width : grid.height;
  WindingLoop loop = {.bonds = {}, .seams = is_row ? model::twist_x : model::twist_y, .first_site = root};
  std::uint32_t x = root % grid.width;
  std::uint32_t y = root / grid.width;
  for (std::uint32_t& along = is_row ? x : y; loop.bonds.size() < length; along = (along + 1) % length) {
    if (loop.bonds.size() == length / 2) loop.far_site = (y * grid.width) + x;
    loop.bonds.push_back(is_row ? grid.right_bond(x, y) : grid.down_bond(x, y));
  }
  return loop;
}

}  // namespace

LoopFinder::LoopFinder(const Torus& torus) : torus_(torus) {}

WindingLoop LoopFinder::find(model::SiteId root, const Windings& allowed,
                             std::span<const Penalty> penalties) {
  visits_.assign(torus_.graph.site_count(), Visit{});
  for (auto& bucket : buckets_) bucket.clear();
  visits_[root] = {.distance = 0, .parent = root};
  buckets_[0].push_back(root);
  queued_ = 1;

  // A walk that closes at distance d is at least 2 d long.
  Closure best;
  for (std::uint64_t distance = 0; queued_ > 0 && 2 * distance < best.length; ++distance) {
    auto& bucket = buckets_[distance % buckets_.size()];
    // NOLINTNEXTLINE(modernize-loop-convert): bonds without penalty append to this bucket.
    for (std::size_t k = 0; k < bucket.size(); ++k) {
      if (!visits_[bucket[k]].settled) settle(bucket[k], allowed, penalties, best);
    }
    queued_ -= bucket.size();
    bucket.clear();
  }
  if (best.length == unreached) throw std::logic_error("a torus lacks a winding loop");

  std::vector<model::BondId> out = path_to_root(best.site);
  std::vector<model::BondId> back = path_to_root(best.step.next);
  model::SiteId fork = root;
  while (!out.empty() && !back.empty() && out.back() == back.back()) {
    const model::Bond shared = torus_.graph.bond(out.back());
    fork = shared.from == fork ? shared.to : shared.from;
    out.pop_back();
    back.pop_back();
  }
  WindingLoop loop{.bonds = {out.rbegin(), out.rend()}, .first_site = fork, .far_site = best.site};
  loop.bonds.push_back(best.step.bond);
  loop.bonds.insert(loop.bonds.end(), back.begin(), back.end());
  for (const model::BondId bond : loop.bonds) loop.seams ^= torus_.seams[bond];
  return loop;
}

Frame LoopFinder::frame_at(model::SiteId root) {
  if (const auto& grid = torus_.graph.grid()) {
    const bool rows_are_shorter = grid->width <= grid->height;
    return {row_or_column(*grid, root, rows_are_shorter), row_or_column(*grid, root, !rows_are_shorter)};
  }
  const std::vector<Penalty> penalties(torus_.graph.bond_count(), 1);
  Windings windings = {false, true, true, true};
  Frame frame;
  for (WindingLoop& side : frame) {
    side = find(root, windings, penalties);
    windings[side.seams] = false;
  }
  return frame;
}

void LoopFinder::settle(model::SiteId site, const Windings& allowed, std::span<const Penalty> penalties,
                        Closure& best) {
  visits_[site].settled = true;
  const Visit here = visits_[site];
  for (const model::Incidence::Step step : torus_.sites.at(site)) {
    Visit& next = visits_[step.next];
    const std::uint64_t distance = here.distance + penalties[step.bond];
    const model::Twist seams = here.seams ^ torus_.seams[step.bond];
    if (distance < next.distance) {
      next = {.distance = distance, .parent = site, .bond = step.bond, .seams = seams};
      buckets_[distance % buckets_.size()].push_back(step.next);
      ++queued_;
    } else if (allowed[seams ^ next.seams] && next.settled && distance + next.distance < best.length) {
      best = {distance + next.distance, site, step};
    }
  }
}

std::vector<model::BondId> LoopFinder::path_to_root(model::SiteId site) const {
  std::vector<model::BondId> path;
  for (; visits_[site].parent != site; site = visits_[site].parent) path.push_back(visits_[site].bond);
  return path;
}

}  // namespace kasteleyn::solving
