// Small bit sets side by side in one integer, worked on all at once by plain arithmetic. This is a
// lane's share of a `Warp::Sets` on a GPU, and a piece of it on a CPU without vectors.
#pragma once

#include "support/portable.hpp"

namespace myrmex::core {

template <class Field, class Word>
struct PackedSets {
  static constexpr uint32_t kBits = 8 * sizeof(Field);
  static constexpr uint32_t kFields = 8 * sizeof(Word) / kBits;
  /// The lowest bit of each field. A word of flags has only these.
  static constexpr Word kOnes = static_cast<Word>(~Word{0}) / static_cast<Field>(~Field{0});

  MYRMEX_INLINE static Word sizes(Word sets) {
    constexpr Word kAll = static_cast<Word>(~Word{0});
    if constexpr (kFields == 1) {
      return static_cast<Word>(count_bits_of_64(sets));
    }
    sets -= static_cast<Word>(sets >> 1U & kAll / 3);
    sets = static_cast<Word>((sets & kAll / 5) + (sets >> 2U & kAll / 5));
    sets = static_cast<Word>((sets + (sets >> 4U)) & kAll / 17);
    for (uint32_t shift = 8; shift < kBits; shift *= 2) {
      sets += static_cast<Word>(sets >> shift);
    }
    return static_cast<Word>(sets & kOnes * 0x7f);
  }

  MYRMEX_INLINE static Word flag_not_zero(Word fields) {
    constexpr auto kLow = static_cast<Word>(~(kOnes << (kBits - 1)));
    return static_cast<Word>((((fields & kLow) + kLow) | fields) >> (kBits - 1) & kOnes);
  }

  MYRMEX_INLINE static Word flag_of_size(Word sets, uint32_t size) {
    return flag_not_zero(static_cast<Word>(sizes(sets) ^ kOnes * size)) ^ kOnes;
  }

  MYRMEX_INLINE static Word flag_up_to(Word sets, uint32_t size) {
    return static_cast<Word>((kOnes * (128 + size) - sizes(sets)) >> 7U & kOnes);
  }

  /// The flagged fields of `yes`, and the others of `no`.
  MYRMEX_INLINE static Word blend(Word flags, Word yes, Word no) {
    return static_cast<Word>(no ^ ((yes ^ no) & flags * static_cast<Field>(~Field{0})));
  }

  /// Closes the flags up, to a bit for each field.
  MYRMEX_INLINE static uint32_t bits_of(Word flags) {
    uint64_t gather = 0;
    for (uint32_t field = 0; field < kFields; ++field) {
      gather |= uint64_t{1} << (64 - kFields - field * (kBits - 1));
    }
    return static_cast<uint32_t>(flags * gather >> (64 - kFields));
  }

  template <class Weights>
  MYRMEX_INLINE static uint32_t weigh(Word sets) {
    const Word counts = sizes(sets);
    uint32_t sum = 0;
    for (uint32_t field = 0; field < kFields; ++field) {
      sum += Weights::of(static_cast<uint8_t>(counts >> (field * kBits)));
    }
    return sum;
  }
};

}  // namespace myrmex::core
