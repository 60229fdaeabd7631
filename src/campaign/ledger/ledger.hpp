#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "campaign/ledger/rounds.hpp"
#include "campaign/ledger/sums.hpp"

namespace kasteleyn::campaign {

/// What is fixed about one size of a campaign.
struct SizeInfo {
  std::uint32_t width = 0;
  std::uint32_t height = 0;
  std::uint64_t spin_count = 0;
  Number energy_unit;                 ///< The energy that the integer 1 stands for.
  std::string controls;               ///< The name of the set of control variates.
  std::vector<double> control_means;  ///< Exact, for one sample.

  /// Such as "32 x 32".
  [[nodiscard]] std::string name() const;
};

/// The finished samples of one size, as blocks of consecutive samples. Neighbours within a round are joined,
/// so the number of blocks grows with the logarithm of the number of samples.
class Ledger {
 public:
  using Blocks = std::map<std::uint64_t, Sums>;  ///< By first sample.

  SizeInfo info;
  std::vector<Shard> shards;                   ///< The samples of these belong here.
  std::optional<std::uint64_t> target_met_at;  ///< Samples from this one on do not count.
  std::set<std::uint64_t> unsaved_blocks;
  std::vector<Sample> unsaved_samples;

  [[nodiscard]] const Blocks& blocks() const { return blocks_; }
  /// Some samples of `range` that are here already.
  [[nodiscard]] std::optional<Range> overlap(Range range) const;
  /// The block must lie within a round. Throws std::logic_error if it overlaps another.
  void add(std::uint64_t first, Sums sums);

  /// The first run of a shard's missing samples at or after `from`, up to the end of its round.
  [[nodiscard]] Range next_missing(std::uint64_t from, Shard shard) const;
  /// Only the samples before this one count. A missing sample may be missing because it is slow, and to count
  /// its successors would favour the quick ones.
  [[nodiscard]] std::uint64_t counted_end() const;
  /// Over the blocks that start before `end`.
  [[nodiscard]] Sums sums_before(std::uint64_t end) const;
  [[nodiscard]] std::uint64_t finished() const { return finished_; }

 private:
  /// Joins a block with its successor if they touch.
  void join_next(Blocks::iterator block);

  Blocks blocks_;
  std::uint64_t finished_ = 0;
};

/// What makes the samples of two runs comparable, in the store's words.
struct Identity {
  std::string lattice;
  std::string cell;  ///< The bonds of the unit cell, since a user's cell may have any name.
  std::string boundary;
  std::string disorder;
  std::string dilution;
  std::string seed;
  std::string observable;

  static Identity of(const Campaign& campaign);
  /// The first difference, such as "seed 1, not 2".
  [[nodiscard]] std::optional<std::string> difference(const Identity& other) const;
};

/// All that a store holds, but for the rows of single samples.
struct Book {
  Identity identity;
  bool keeps_samples = false;
  std::vector<Ledger> ledgers;

  /// The place in `ledgers` of a size, which is added if it is new. Throws InputError if the size is there
  /// with other controls or units.
  std::size_t open_ledger(const SizeInfo& info);
};

}  // namespace kasteleyn::campaign
