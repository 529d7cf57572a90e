// `Warp::Sets` for a CPU without vectors: an array of 64-bit words.
#pragma once

#include <cstring>

#include "kernels/common/field_mask.hpp"
#include "kernels/common/packed_sets.hpp"

namespace myrmex::core::MYRMEX_SIMD {

template <class Field, uint32_t kBytes, uint32_t kMostMembers>
class SimdSets {
  using Packed = PackedSets<Field, uint64_t>;
  static constexpr uint32_t kWords = kBytes / sizeof(uint64_t);

 public:
  static constexpr uint32_t kFields = kBytes / sizeof(Field);
  using Mask = FieldMask<kFields>;
  using Sum = uint32_t;

  MYRMEX_INLINE static SimdSets load(const Field* from) {
    SimdSets sets;
    std::memcpy(sets.words_, from, kBytes);
    return sets;
  }
  MYRMEX_INLINE void store(Field* to) const { std::memcpy(to, words_, kBytes); }

  MYRMEX_INLINE SimdSets operator&(const SimdSets& other) const {
    return build([&](uint32_t at) { return words_[at] & other.words_[at]; });
  }
  [[nodiscard]] MYRMEX_INLINE SimdSets without(const SimdSets& other) const {
    return build([&](uint32_t at) { return words_[at] & ~other.words_[at]; });
  }

  [[nodiscard]] MYRMEX_INLINE bool has_empty() const {
    uint64_t filled = Packed::kOnes;
    for (const uint64_t word : words_) {
      filled &= Packed::flag_not_zero(word);
    }
    return filled != Packed::kOnes;
  }
  [[nodiscard]] MYRMEX_INLINE Mask of_size(uint32_t size) const {
    return mask_of([&](uint32_t at) { return Packed::flag_of_size(words_[at], size); });
  }
  [[nodiscard]] MYRMEX_INLINE Mask differing_up_to(const SimdSets& other, uint32_t size) const {
    return mask_of([&](uint32_t at) {
      return Packed::flag_up_to(words_[at], size) &
             Packed::flag_not_zero(words_[at] ^ other.words_[at]);
    });
  }
  [[nodiscard]] MYRMEX_INLINE SimdSets up_to_or(uint32_t size, const SimdSets& other) const {
    return build([&](uint32_t at) {
      return Packed::blend(Packed::flag_up_to(words_[at], size), words_[at], other.words_[at]);
    });
  }

  template <class Weights>
  [[nodiscard]] MYRMEX_INLINE Sum weigh() const {
    Sum sum = 0;
    for (const uint64_t word : words_) {
      sum += Packed::template weigh<Weights>(word);
    }
    return sum;
  }
  MYRMEX_INLINE static SumPair totals(Sum first, Sum second) { return {first, second}; }

 private:
  template <class WordAt>
  MYRMEX_INLINE static SimdSets build(const WordAt& word_at) {
    SimdSets sets;
    for (uint32_t at = 0; at < kWords; ++at) {
      sets.words_[at] = word_at(at);
    }
    return sets;
  }

  template <class FlagsAt>
  MYRMEX_INLINE static Mask mask_of(const FlagsAt& flags_at) {
    Mask mask;
    for (uint32_t at = 0; at < kWords; ++at) {
      mask.add(at * Packed::kFields, Packed::bits_of(flags_at(at)));
    }
    return mask;
  }

  uint64_t words_[kWords];
};

}  // namespace myrmex::core::MYRMEX_SIMD
