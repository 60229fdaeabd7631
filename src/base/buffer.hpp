#pragma once

#include <cstddef>
#include <cstring>
#include <memory>
#include <type_traits>

namespace kasteleyn::base {

struct FreeMemory {
  void operator()(void* memory) const;
};

/// Uninitialised memory on a cache line's boundary; a large block asks for huge pages.
std::unique_ptr<void, FreeMemory> allocate(std::size_t bytes);

/// An array that keeps its memory, and does not touch it: the thread that fills a part pays for its pages.
template <class T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  Buffer() = default;
  Buffer(const Buffer& other) {
    reset(other.size_);
    if (size_ > 0) std::memcpy(data(), other.data(), size_ * sizeof(T));
  }
  Buffer(Buffer&&) noexcept = default;
  Buffer& operator=(const Buffer&) = delete;
  Buffer& operator=(Buffer&&) noexcept = default;
  ~Buffer() = default;

  /// The contents are unspecified afterwards.
  void reset(std::size_t size) {
    if (size > capacity_) {
      *this = Buffer();
      // Spare room costs nothing until it is touched, and saves moving when the size varies a little.
      const std::size_t capacity = size + (size / 64) + 16;
      memory_ = allocate(capacity * sizeof(T));
      capacity_ = capacity;
    }
    size_ = size;
  }

  /// Keeps the first `kept` elements.
  void grow(std::size_t size, std::size_t kept) {
    Buffer larger;
    larger.reset(size);
    if (kept > 0) std::memcpy(larger.data(), data(), kept * sizeof(T));
    *this = std::move(larger);
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] T* data() { return static_cast<T*>(memory_.get()); }
  [[nodiscard]] const T* data() const { return static_cast<const T*>(memory_.get()); }
  T& operator[](std::size_t index) { return data()[index]; }
  const T& operator[](std::size_t index) const { return data()[index]; }

 private:
  std::unique_ptr<void, FreeMemory> memory_;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

}  // namespace kasteleyn::base
