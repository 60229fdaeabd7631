#pragma once

#include <sys/types.h>

#include <filesystem>
#include <utility>

namespace kasteleyn::campaign {

/// The right to write to a store for a whole run. The system releases it when the process ends, in any way.
/// It locks a byte that SQLite does not use, so readers carry on.
class WriterLock {
 public:
  /// Creates the file if it is missing. Throws InputError if another writer has it.
  explicit WriterLock(const std::filesystem::path& path);
  WriterLock(const WriterLock&) = delete;
  WriterLock& operator=(const WriterLock&) = delete;
  ~WriterLock();

 private:
  int descriptor_ = -1;
  std::pair<dev_t, ino_t> file_;
};

}  // namespace kasteleyn::campaign
