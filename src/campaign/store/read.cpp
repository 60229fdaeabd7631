#include "campaign/store/read.hpp"

#include <fmt/core.h>

#include <charconv>
#include <cmath>
#include <limits>
#include <memory>
#include <utility>

#include "campaign/store/schema.hpp"
#include "kasteleyn/error.hpp"

namespace kasteleyn::campaign {
namespace {

constexpr std::uint32_t most_32 = std::numeric_limits<std::uint32_t>::max();

/// The items of a JSON array of numbers, which `parse` turns into an optional value each.
template <typename T, typename Parse>
std::vector<T> parse_list(const Database& database, std::string_view text, Parse parse) {
  if (!text.starts_with('[') || !text.ends_with(']')) database.reject_as_damaged("a list is cut short");
  text.remove_prefix(1);
  std::vector<T> items;
  while (text.size() > 1) {
    const std::size_t end = text.find_first_of(",]");
    const std::optional<T> item = parse(text.substr(0, end));
    if (!item) database.reject_as_damaged("a list holds something other than a number");
    items.push_back(*item);
    text.remove_prefix(end + 1);
  }
  return items;
}

template <typename T>
std::optional<T> parse_finite(std::string_view text) {
  T value = 0;
  const char* const last = std::to_address(text.end());
  const auto [end, error] = std::from_chars(std::to_address(text.begin()), last, value);
  return error == std::errc{} && end == last && std::isfinite(value) ? std::optional(value) : std::nullopt;
}

void check_format(Database& database) {
  const std::string path = database.path().string();
  if (database.integer("PRAGMA application_id") != schema::application_id) {
    throw InputError(fmt::format("{} is not a campaign store", path));
  }
  const std::int64_t version = database.integer("PRAGMA user_version");
  if (version > schema::version) {
    throw InputError(
        fmt::format("{} has format {}, and this program reads up to format {}; use a newer kasteleyn", path,
                    version, schema::version));
  }
  if (version < 1) database.reject_as_damaged("it has no format version");
}

Sums read_sums(const Database& database, const Statement& row, const SizeInfo& info) {
  Sums sums;
  sums.count = row.whole(3, 1, most_samples);
  sums.seconds = row.real(4);
  int column = schema::first_tally_column;
  for (Int256& tally : sums.tallies) {
    const std::optional<Int256> value = Int256::from_string(row.text(column++));
    if (!value) database.reject_as_damaged("a sum is not an integer");
    tally = *value;
  }
  Int256 in_folds;
  for (std::vector<Int256>& products : sums.products) {
    products = parse_list<Int256>(database, row.text(column++), Int256::from_string);
    if (products.size() != product_count(info.control_means.size())) {
      database.reject_as_damaged("a block has the wrong number of products");
    }
    if (!products.empty()) in_folds += products.front();
  }
  if (!info.control_means.empty() && in_folds != sums.count) {
    database.reject_as_damaged("a block's counts disagree");
  }
  return sums;
}

void read_blocks(Database& database, Ledger& ledger) {
  Statement rows(database, "SELECT * FROM blocks WHERE width = ? AND height = ? ORDER BY first_sample");
  for (rows.bind({ledger.info.width, ledger.info.height}); rows.step();) {
    const std::uint64_t first = rows.whole(2, 0, most_samples);
    Sums sums = read_sums(database, rows, ledger.info);
    const Range range = {first, first + sums.count};
    if (range.end > round_of(first).end || ledger.overlap(range)) {
      database.reject_as_damaged(fmt::format("the block at sample {} is out of place", first));
    }
    ledger.add(first, std::move(sums));
  }
  ledger.unsaved_blocks.clear();
}

void read_shards(Database& database, Ledger& ledger) {
  Statement rows(database,
                 "SELECT shard, shard_count FROM shards WHERE width = ? AND height = ? ORDER BY 2, 1");
  for (rows.bind({ledger.info.width, ledger.info.height}); rows.step();) {
    const auto count = static_cast<std::uint32_t>(rows.whole(1, 1, most_32));
    ledger.shards.push_back({static_cast<std::uint32_t>(rows.whole(0, 0, count - 1)), count});
  }
  if (ledger.shards.empty()) database.reject_as_damaged("a size has no shard");
}

Ledger read_ledger(Database& database, const Statement& row) {
  Ledger ledger;
  if (!parse_finite<double>(row.text(3))) database.reject_as_damaged("the energy unit is not a number");
  ledger.info = {
      .width = static_cast<std::uint32_t>(row.whole(0, 1, most_32)),
      .height = static_cast<std::uint32_t>(row.whole(1, 1, most_32)),
      .spin_count = row.whole(2, 1, most_32),
      .energy_unit = Number::from_string(row.text(3)),
      .controls = row.text(4),
      .control_means = parse_list<double>(database, row.text(5), parse_finite<double>),
  };
  if (!row.is_null(6)) ledger.target_met_at = row.whole(6, 1, most_samples);
  read_shards(database, ledger);
  read_blocks(database, ledger);
  return ledger;
}

}  // namespace

std::optional<Book> read_book(Database& database) {
  // The query comes first, since it rolls back a creation that was cut short.
  if (database.integer("PRAGMA page_count") == 0 && std::filesystem::file_size(database.path()) == 0) {
    return std::nullopt;
  }
  check_format(database);
  Statement row(database, "SELECT * FROM campaign");
  if (!row.step()) database.reject_as_damaged("it names no campaign");
  Book book;
  book.identity = {row.text(0), row.text(1), row.text(2), row.text(3), row.text(4), row.text(5), row.text(6)};
  if (!parse_finite<std::uint64_t>(book.identity.seed))
    database.reject_as_damaged("the seed is not a number");
  book.keeps_samples = row.whole(7, 0, 1) == 1;
  for (Statement sizes(database, "SELECT * FROM sizes"); sizes.step();) {
    book.ledgers.push_back(read_ledger(database, sizes));
  }
  return book;
}

}  // namespace kasteleyn::campaign
