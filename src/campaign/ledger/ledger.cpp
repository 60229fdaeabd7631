#include "campaign/ledger/ledger.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <iterator>
#include <stdexcept>
#include <utility>

#include "kasteleyn/error.hpp"

namespace kasteleyn::campaign {
namespace {

std::uint64_t end_of(const Ledger::Blocks::value_type& block) {
  return block.first + block.second.count;
}

std::string describe(const UnitCell& cell) {
  std::string text = std::to_string(cell.sites.size());
  for (const UnitCell::Bond& bond : cell.bonds) {
    text += fmt::format("; {} {} {} {}", bond.from, bond.to, bond.dx, bond.dy);
  }
  return text;
}

}  // namespace

std::string SizeInfo::name() const {
  return fmt::format("{} x {}", width, height);
}

std::optional<Range> Ledger::overlap(Range range) const {
  auto block = blocks_.upper_bound(range.first);
  if (block != blocks_.begin() && end_of(*std::prev(block)) > range.first) --block;
  if (block == blocks_.end() || block->first >= range.end) return std::nullopt;
  return Range{std::max(range.first, block->first), std::min(range.end, end_of(*block))};
}

void Ledger::add(std::uint64_t first, Sums sums) {
  if (sums.count == 0) return;
  if (overlap({first, first + sums.count})) throw std::logic_error("a sample was handed in twice");
  finished_ += sums.count;
  const auto block = blocks_.emplace(first, std::move(sums)).first;
  unsaved_blocks.insert(first);
  join_next(block);
  if (block != blocks_.begin()) join_next(std::prev(block));
}

void Ledger::join_next(Blocks::iterator block) {
  const auto next = std::next(block);
  if (next == blocks_.end() || next->first != end_of(*block) || next->first == round_of(block->first).end)
    return;
  block->second += next->second;
  unsaved_blocks.erase(next->first);
  unsaved_blocks.insert(block->first);
  blocks_.erase(next);
}

Range Ledger::next_missing(std::uint64_t from, Shard shard) const {
  while (true) {
    const Range round = round_of(from);
    const Range slice = slice_of(round, shard);
    const Range wanted = {std::max(from, slice.first), slice.end};
    if (wanted.first >= wanted.end) {
      from = round.end;
      continue;
    }
    const std::optional<Range> present = overlap(wanted);
    if (!present) return wanted;
    if (present->first > wanted.first) return {wanted.first, present->first};
    from = present->end;
  }
}

std::uint64_t Ledger::counted_end() const {
  std::uint64_t end = target_met_at.value_or(most_samples);
  for (const Shard shard : shards) end = std::min(end, next_missing(0, shard).first);
  return end;
}

Sums Ledger::sums_before(std::uint64_t end) const {
  Sums total;
  for (const auto& [first, sums] : blocks_) {
    if (first < end) total += sums;
  }
  return total;
}

Identity Identity::of(const Campaign& campaign) {
  const Family& family = campaign.family;
  return {
      .lattice = family.lattice.cell.name,
      .cell = describe(family.lattice.cell),
      .boundary = std::string(to_string(family.lattice.boundary)),
      .disorder = family.disorder.to_string(),
      .dilution = fmt::format("{}", family.disorder.dilution + 0.0),  // Adding 0 turns -0 into 0.
      .seed = std::to_string(family.seed),
      .observable = std::string(to_string(campaign.observable)),
  };
}

std::optional<std::string> Identity::difference(const Identity& other) const {
  constexpr std::array<std::pair<std::string_view, std::string Identity::*>, 7> fields = {{
      {"lattice", &Identity::lattice},
      {"unit cell", &Identity::cell},
      {"observable", &Identity::observable},
      {"boundary", &Identity::boundary},
      {"disorder", &Identity::disorder},
      {"dilution", &Identity::dilution},
      {"seed", &Identity::seed},
  }};
  for (const auto& [name, field] : fields) {
    if (this->*field != other.*field) return fmt::format("{} {}, not {}", name, this->*field, other.*field);
  }
  return std::nullopt;
}

std::size_t Book::open_ledger(const SizeInfo& info) {
  for (std::size_t place = 0; place < ledgers.size(); ++place) {
    const SizeInfo& known = ledgers[place].info;
    if (known.width != info.width || known.height != info.height) continue;
    if (known.controls != info.controls || known.control_means.size() != info.control_means.size() ||
        known.energy_unit != info.energy_unit || known.spin_count != info.spin_count) {
      throw InputError(
          fmt::format("size {} was stored with the controls '{}' and cannot go on with '{}'; use the version "
                      "of kasteleyn "
                      "that began it",
                      info.name(), known.controls, info.controls));
    }
    return place;
  }
  ledgers.emplace_back().info = info;
  return ledgers.size() - 1;
}

}  // namespace kasteleyn::campaign
