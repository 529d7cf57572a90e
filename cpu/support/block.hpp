#pragma once

#include <cstddef>
#include <memory>
#include <span>

namespace myrmex::core {

/// Host memory that starts on a cache line. It is not cleared, so untouched pages cost nothing.
class Block {
 public:
  Block() = default;
  explicit Block(size_t bytes)
      // Aligning by hand keeps small blocks on the allocator's fast path.
      : storage_(std::make_unique_for_overwrite<std::byte[]>(bytes + kCacheLine)), size_(bytes) {
    void* start = storage_.get();
    size_t space = bytes + kCacheLine;
    data_ = static_cast<std::byte*>(std::align(kCacheLine, bytes, start, space));
  }

  [[nodiscard]] std::byte* data() const { return data_; }
  [[nodiscard]] size_t size() const { return size_; }
  [[nodiscard]] std::span<std::byte> bytes() const { return {data_, size_}; }

  template <class T>
  [[nodiscard]] T* as() const {
    return reinterpret_cast<T*>(data_);
  }

 private:
  static constexpr size_t kCacheLine = 64;

  std::unique_ptr<std::byte[]> storage_;
  std::byte* data_ = nullptr;
  size_t size_ = 0;
};

}  // namespace myrmex::core
