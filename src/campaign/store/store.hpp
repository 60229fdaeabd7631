#pragma once

#include <filesystem>
#include <functional>
#include <optional>

#include "campaign/ledger/ledger.hpp"
#include "campaign/store/database.hpp"
#include "campaign/store/writer_lock.hpp"

namespace kasteleyn::campaign {

/// A store as it is at one moment. Its writer waits while this object lives.
class StoreReader {
 public:
  explicit StoreReader(const std::filesystem::path& path);

  Book read();
  /// Each row of the table of samples.
  void for_each_sample(const std::function<void(const std::vector<Value>&)>& visit);

 private:
  Database database_;
};

/// The one writer of a store. It changes nothing before the first save, and each save is all or nothing.
class StoreWriter {
 public:
  explicit StoreWriter(const std::filesystem::path& path);

  /// None for a new store.
  std::optional<Book> read();
  /// Writes what is unsaved, and marks it as saved.
  void save(Book& book);
  /// Adds another store's rows of samples to what the next save commits.
  void copy_samples(const Book& book, StoreReader& source);

 private:
  void begin(const Book& book);

  WriterLock lock_;  // Outlives the database, whose locks it would drop.
  Database database_;
  std::int64_t data_version_ = 0;  ///< Changes only if another connection writes.
  bool has_tables_ = false;
  bool in_transaction_ = false;
};

}  // namespace kasteleyn::campaign
