// Weights of domains by their sizes, and the tables in which a byte shuffle looks them up.
#pragma once

#include <bit>

#include "support/portable.hpp"

namespace myrmex::core {

struct SetSize {
  MYRMEX_INLINE static constexpr uint32_t of(uint32_t size) { return size; }
};

/// How constrained a variable is, by the size of its domain: about 53 / size, a great deal for an
/// empty one, and nothing from 15 values on. Two of them fit in a byte. The constants are those
/// that gave the smallest trees on Model A at the crossing, with 4 and with 8 values; the optimum
/// is flat.
struct Pressure {
  MYRMEX_INLINE static constexpr uint32_t of(uint32_t size) {
    constexpr uint64_t kSmall = 0x04'06'07'0a'0e'17'32'78;  // A byte for each size, from the right.
    constexpr uint64_t kLarge = 0x00'01'01'01'02'02'03'03;
    return static_cast<uint8_t>((size < 8 ? kSmall : kLarge) >> (8 * (smaller(size, 15U) % 8)));
  }
};

/// By a set's size, or with `kBySet` by the four bits of the set itself.
template <class Weights, bool kBySet>
struct alignas(16) WeightTable {
  uint8_t entries[16] = {};

  constexpr WeightTable() {
    for (uint32_t key = 0; key < 16; ++key) {
      entries[key] = static_cast<uint8_t>(Weights::of(kBySet ? std::popcount(key) : key));
    }
  }
};

template <class Weights, bool kBySet>
constexpr WeightTable<Weights, kBySet> kWeightTable;

}  // namespace myrmex::core
