#pragma once

#include "support/portable.hpp"

namespace myrmex::core {

/// Cuts typed arrays out of one block of memory. Without a block it only measures, so the code
/// that lays a structure out is also the code that sizes it.
class Arena {
 public:
  static constexpr size_t kAlignment = 64;  ///< A cache line, and the widest vector.

  Arena() = default;
  MYRMEX_INLINE explicit Arena(std::byte* block) : block_(block) {}

  template <class T>
  MYRMEX_INLINE T* take(size_t count) {
    const size_t offset = used_;
    used_ += round_up(count * sizeof(T), kAlignment);
#ifdef __CUDA_ARCH__  // Kernels never measure.
    return reinterpret_cast<T*>(block_ + offset);
#else
    return block_ == nullptr ? nullptr : reinterpret_cast<T*>(block_ + offset);
#endif
  }

  [[nodiscard]] MYRMEX_INLINE size_t used() const { return used_; }

 private:
  std::byte* block_ = nullptr;
  size_t used_ = 0;
};

}  // namespace myrmex::core
