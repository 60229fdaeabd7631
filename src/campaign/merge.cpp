#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "campaign/analysis/report.hpp"
#include "campaign/store/store.hpp"
#include "kasteleyn/error.hpp"

namespace kasteleyn {
namespace {

using campaign::Book;
using campaign::Ledger;
using campaign::Range;

/// Joins books, and remembers where each block came from.
class Merger {
 public:
  void add(const Book& part, const std::string& name) {
    if (first_name_.empty()) {
      first_name_ = name;
      book_.identity = part.identity;
      book_.keeps_samples = part.keeps_samples;
    }
    if (const auto difference = part.identity.difference(book_.identity)) {
      throw InputError(
          fmt::format("{} holds another campaign than {}: it has {}", name, first_name_, *difference));
    }
    if (part.keeps_samples != book_.keeps_samples) {
      throw InputError(fmt::format("only one of {} and {} keeps its samples, so they cannot be merged",
                                   first_name_, name));
    }
    for (const Ledger& ledger : part.ledgers) add(ledger, name);
  }

  Book& book() { return book_; }

 private:
  void add(const Ledger& part, const std::string& name) {
    const std::size_t place = book_.open_ledger(part.info);
    Ledger& ledger = book_.ledgers[place];
    for (const Shard shard : part.shards) {
      if (std::ranges::count(ledger.shards, shard) == 0) ledger.shards.push_back(shard);
    }
    if (part.target_met_at) ledger.target_met_at = part.target_met_at;
    for (const auto& [first, sums] : part.blocks()) {
      if (const std::optional<Range> shared = ledger.overlap({first, first + sums.count})) {
        throw InputError(fmt::format(
            "{} and {} overlap: both hold sample {} of size {}. Give each shard once, and all from one split",
            std::prev(origins_.upper_bound({place, shared->first}))->second, name, shared->first,
            part.info.name()));
      }
      ledger.add(first, sums);
      origins_[{place, first}] = name;
    }
  }

  Book book_;
  std::string first_name_;
  std::map<std::pair<std::size_t, std::uint64_t>, std::string> origins_;  ///< By ledger and first sample.
};

/// A file that is removed again unless it is kept.
class NewFile {
 public:
  explicit NewFile(std::filesystem::path path) : path_(std::move(path)) {}
  NewFile(const NewFile&) = delete;
  NewFile& operator=(const NewFile&) = delete;
  ~NewFile() {
    std::error_code ignored;
    if (!path_.empty()) std::filesystem::remove(path_, ignored);
  }
  void keep() { path_.clear(); }

 private:
  std::filesystem::path path_;
};

}  // namespace

Report merge_stores(std::span<const std::filesystem::path> stores, const std::filesystem::path& merged) {
  if (stores.empty()) throw InputError("there are no stores to merge");
  const InputError exists(fmt::format("{} exists already; merge into a new file", merged.string()));
  std::error_code ignored;
  if (std::filesystem::exists(merged, ignored) && !std::filesystem::is_empty(merged, ignored))
    throw InputError(exists);
  campaign::StoreWriter writer(merged);
  if (writer.read()) throw InputError(exists);
  NewFile file(merged);

  Merger merger;
  for (const std::filesystem::path& path : stores) {
    campaign::StoreReader reader(path);
    merger.add(reader.read(), path.string());
    writer.copy_samples(merger.book(), reader);
  }
  writer.save(merger.book());
  file.keep();
  return campaign::make_report(merger.book());
}

}  // namespace kasteleyn
