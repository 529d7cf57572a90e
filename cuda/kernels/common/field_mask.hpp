// What reductions over the lanes return. Every lane gets the same, so plain code may branch on it.
#pragma once

#include "support/portable.hpp"

namespace myrmex::core {

/// A bit for each field of a `Warp::Sets`. Every lane holds all of it.
template <uint32_t kFields>
struct FieldMask {
  static constexpr uint32_t kWords = (kFields + 63) / 64;

  uint64_t words[kWords] = {};

  /// The bits must not cross from one word to the next.
  MYRMEX_INLINE void add(uint32_t first_field, uint64_t bits) {
    words[first_field / 64] |= bits << (first_field % 64);
  }

  [[nodiscard]] MYRMEX_INLINE bool any() const {
    uint64_t all = 0;
    for (const uint64_t word : words) {
      all |= word;
    }
    return all != 0;
  }

  /// In rising order.
  template <class Visit>
  MYRMEX_DEVICE void for_each(const Visit& visit) const {
    MYRMEX_UNROLL_FULLY
    for (uint32_t word = 0; word < kWords; ++word) {
      for (uint64_t bits = words[word]; bits != 0; bits &= bits - 1) {
        visit(64 * word + lowest_bit_of_64(bits));
      }
    }
  }
};

/// Two sums that were reduced together.
struct SumPair {
  uint32_t first;
  uint32_t second;
};

}  // namespace myrmex::core
