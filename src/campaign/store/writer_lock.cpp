#include "campaign/store/writer_lock.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <mutex>
#include <set>
#include <system_error>

#include "kasteleyn/error.hpp"

namespace kasteleyn::campaign {
namespace {

constexpr off_t locked_byte = 0x50000000;  // SQLite locks 512 bytes from 0x40000000.

/// Closing any descriptor of a file drops the locks that SQLite holds on it in this process. So a second
/// writer in this process is turned away before it opens the file.
struct HeldFiles {
  std::mutex mutex;
  std::set<std::pair<dev_t, ino_t>> files;
};

HeldFiles& held() {
  static HeldFiles files;
  return files;
}

InputError in_use(const std::filesystem::path& path) {
  return InputError{
      fmt::format("another run is writing to {}; wait for it to end, or give each shard a store of its own",
                  path.string())};
}

}  // namespace

WriterLock::WriterLock(const std::filesystem::path& path) {
  const std::scoped_lock guard(held().mutex);
  struct stat status{};
  if (stat(path.c_str(), &status) == 0 && held().files.contains({status.st_dev, status.st_ino}))
    throw in_use(path);

  descriptor_ = open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (descriptor_ < 0) {
    const int cause = errno;
    const std::string message =
        fmt::format("cannot write to {}: {}", path.string(), std::generic_category().message(cause));
    if (cause == ENOSPC || cause == EDQUOT) throw std::runtime_error(message);
    throw InputError(message);
  }
  struct flock lock{};
  lock.l_type = F_WRLCK;
  lock.l_whence = SEEK_SET;
  lock.l_start = locked_byte;
  lock.l_len = 1;
  if (fcntl(descriptor_, F_OFD_SETLK, &lock) != 0 || fstat(descriptor_, &status) != 0) {
    const int cause = errno;
    close(descriptor_);
    if (cause == EAGAIN || cause == EACCES) throw in_use(path);
    throw std::system_error(
        cause, std::generic_category(),
        fmt::format("cannot lock {}; put the store on a file system with locks", path.string()));
  }
  file_ = {status.st_dev, status.st_ino};
  held().files.insert(file_);
}

WriterLock::~WriterLock() {
  const std::scoped_lock guard(held().mutex);
  close(descriptor_);
  held().files.erase(file_);
}

}  // namespace kasteleyn::campaign
