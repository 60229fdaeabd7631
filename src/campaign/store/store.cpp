#include "campaign/store/store.hpp"

#include <fmt/format.h>

#include <stdexcept>
#include <utility>

#include "campaign/store/read.hpp"
#include "campaign/store/schema.hpp"
#include "kasteleyn/error.hpp"
#include "model/instance.hpp"

namespace kasteleyn::campaign {
namespace {

Value whole(std::uint64_t value) {
  return static_cast<std::int64_t>(value);
}

Statement insertion(Database& database, std::string_view table, std::size_t columns) {
  const std::vector<char> marks(columns, '?');
  return {database, fmt::format("INSERT INTO {} VALUES ({})", table, fmt::join(marks, ","))};
}

void insert(Database& database, std::string_view table, const std::vector<Value>& row) {
  insertion(database, table, row.size()).run(row);
}

std::string to_list(const std::vector<Int256>& values) {
  std::string text = "[";
  for (const Int256& value : values) text.append(text.size() > 1 ? "," : "").append(value.to_string());
  return text + "]";
}

void create_tables(Database& database, const Book& book) {
  database.execute(fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {}; {}",
                               schema::application_id, schema::version, schema::tables));
  const Identity& id = book.identity;
  insert(database, "campaign",
         {id.lattice, id.cell, id.boundary, id.disorder, id.dilution, id.seed, id.observable,
          whole(book.keeps_samples ? 1 : 0), KASTELEYN_VERSION});
}

void write_size(Database& database, const Ledger& ledger) {
  const SizeInfo& info = ledger.info;
  insert(database, "sizes",
         {info.width, info.height, whole(info.spin_count), info.energy_unit.to_string(), info.controls,
          fmt::format("[{}]", fmt::join(info.control_means, ",")),
          ledger.target_met_at ? whole(*ledger.target_met_at) : Value{}});
  for (const Shard shard : ledger.shards) {
    insert(database, "shards", {info.width, info.height, shard.index, shard.count});
  }
}

/// A block replaces those that were joined into it.
void write_blocks(Database& database, const Ledger& ledger) {
  const SizeInfo& info = ledger.info;
  Statement removal(
      database,
      "DELETE FROM blocks WHERE width = ? AND height = ? AND first_sample >= ? AND first_sample < ?");
  for (const std::uint64_t first : ledger.unsaved_blocks) {
    const Sums& sums = ledger.blocks().at(first);
    removal.run({info.width, info.height, whole(first), whole(first + sums.count)});
    std::vector<Value> row = {info.width,        info.height,  whole(first),
                              whole(sums.count), sums.seconds, KASTELEYN_VERSION};
    for (const Int256& tally : sums.tallies) row.emplace_back(tally.to_string());
    for (const std::vector<Int256>& products : sums.products) row.emplace_back(to_list(products));
    insert(database, "blocks", row);
  }
}

void write_samples(Database& database, const Identity& identity, const Ledger& ledger) {
  const SizeInfo& info = ledger.info;
  const bool extended = boundary_from_string(identity.boundary) == Boundary::extended;
  const bool walls = observable_from_string(identity.observable) == Observable::domain_wall;
  const auto energy = [&unit = info.energy_unit](Int128 units) {
    return Number{units * unit.mantissa, unit.twos, unit.fives}.to_double();
  };
  Statement statement = insertion(database, "samples", schema::sample_columns);
  for (const Sample& sample : ledger.unsaved_samples) {
    statement.run({info.width, info.height, whole(sample.index), energy(sample.energy),
                   extended ? std::string(to_string(model::boundary_of(sample.twist))) : identity.boundary,
                   static_cast<double>(sample.spin_sum) / static_cast<double>(info.spin_count),
                   sample.proven ? Value{} : energy(sample.gap), walls ? energy(sample.wall_energy) : Value{},
                   walls ? whole(sample.wall_length) : Value{}});
  }
}

}  // namespace

StoreReader::StoreReader(const std::filesystem::path& path) : database_(path) {
  database_.execute("BEGIN");
}

Book StoreReader::read() {
  std::optional<Book> book = read_book(database_);
  if (!book)
    throw InputError(fmt::format("{} is empty: no campaign has written to it", database_.path().string()));
  return std::move(*book);
}

void StoreReader::for_each_sample(const std::function<void(const std::vector<Value>&)>& visit) {
  for (Statement rows(database_, "SELECT * FROM samples"); rows.step();) visit(rows.row());
}

StoreWriter::StoreWriter(const std::filesystem::path& path) : lock_(path), database_(path) {}

std::optional<Book> StoreWriter::read() {
  database_.execute("BEGIN");
  std::optional<Book> book = read_book(database_);
  data_version_ = database_.integer("PRAGMA data_version");
  database_.execute("COMMIT");
  has_tables_ = book.has_value();
  return book;
}

void StoreWriter::begin(const Book& book) {
  if (in_transaction_) return;
  database_.execute("BEGIN IMMEDIATE");
  in_transaction_ = true;
  // The lock keeps other runs out, unless the file system honours it only within one machine.
  if (database_.integer("PRAGMA data_version") != data_version_) {
    throw std::runtime_error(
        fmt::format("another program has changed {} during this run; run the same command again",
                    database_.path().string()));
  }
  if (!has_tables_) create_tables(database_, book);
  has_tables_ = true;
}

void StoreWriter::save(Book& book) {
  begin(book);
  database_.execute("DELETE FROM sizes; DELETE FROM shards");
  for (const Ledger& ledger : book.ledgers) {
    write_size(database_, ledger);
    write_blocks(database_, ledger);
    write_samples(database_, book.identity, ledger);
  }
  database_.execute("COMMIT");
  in_transaction_ = false;
  for (Ledger& ledger : book.ledgers) {
    ledger.unsaved_blocks.clear();
    ledger.unsaved_samples.clear();
  }
}

void StoreWriter::copy_samples(const Book& book, StoreReader& source) {
  begin(book);
  Statement statement = insertion(database_, "samples", schema::sample_columns);
  source.for_each_sample([&](const std::vector<Value>& row) { statement.run(row); });
}

}  // namespace kasteleyn::campaign
