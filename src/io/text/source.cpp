#include "io/text/source.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

#include "base/memory.hpp"
#include "kasteleyn/error.hpp"

namespace kasteleyn::io {
namespace {

class FileSource final : public Source {
 public:
  explicit FileSource(const std::filesystem::path& path)
      : descriptor_(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
    if (descriptor_ < 0) throw InputError("cannot open it: " + std::generic_category().message(errno));
  }
  ~FileSource() override { close(descriptor_); }

  [[nodiscard]] std::optional<std::uint64_t> size() const override {
    struct stat status{};
    if (fstat(descriptor_, &status) != 0 || !S_ISREG(status.st_mode)) return std::nullopt;
    return status.st_size;
  }

 private:
  std::size_t produce(std::span<char> buffer) override {
    while (true) {
      const ssize_t count = ::read(descriptor_, buffer.data(), buffer.size());
      if (count >= 0) return static_cast<std::size_t>(count);
      if (errno == EISDIR) throw InputError("this is a folder; name a file in it");
      if (errno != EINTR) throw std::system_error(errno, std::generic_category(), "cannot read the input");
    }
  }

  int descriptor_;
};

class BytesSource final : public Source {
 public:
  explicit BytesSource(std::string_view bytes) : rest_(bytes), size_(bytes.size()) {}

  [[nodiscard]] std::optional<std::uint64_t> size() const override { return size_; }

 private:
  std::size_t produce(std::span<char> buffer) override {
    const std::size_t count = rest_.copy(buffer.data(), buffer.size());
    rest_.remove_prefix(count);
    return count;
  }

  std::string_view rest_;
  std::size_t size_;
};

}  // namespace

std::size_t Source::read(std::span<char> buffer) {
  if (peeked_.empty()) {
    const std::size_t count = ended_ ? 0 : produce(buffer);
    ended_ = count == 0;
    return count;
  }
  const std::size_t count = peeked_.copy(buffer.data(), buffer.size());
  peeked_.erase(0, count);
  return count;
}

std::string_view Source::peek(std::size_t count) {
  while (peeked_.size() < count && !ended_) {
    const std::size_t held = peeked_.size();
    peeked_.resize(count);
    peeked_.resize(held + produce(std::span(peeked_).subspan(held)));
    ended_ = peeked_.size() == held;
  }
  return std::string_view(peeked_).substr(0, count);
}

std::string Source::read_all() {
  std::string bytes(4096, '\0');
  std::size_t held = 0;
  while (const std::size_t count = read(std::span(bytes).subspan(held))) {
    held += count;
    if (held < bytes.size()) continue;
    base::require_memory(2 * held, "reading this file");
    bytes.resize(2 * held);
  }
  bytes.resize(held);
  return bytes;
}

SourcePtr open_file(const std::filesystem::path& path) {
  return std::make_unique<FileSource>(path);
}

SourcePtr open_bytes(std::string_view bytes) {
  return std::make_unique<BytesSource>(bytes);
}

}  // namespace kasteleyn::io
