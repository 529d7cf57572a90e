#pragma once

#include "support/random.hpp"

namespace myrmex::core {

/// 64 bits, each set with probability threshold / 2^32. It compares 64 random numbers with the
/// threshold from the top bit down, which decides them all after about eight draws.
MYRMEX_DEVICE uint64_t toss_coins(uint64_t threshold, Random random) {
  uint64_t below = (threshold >> 32U) != 0 ? ~uint64_t{0} : 0;
  uint64_t undecided = ~below;
  for (uint32_t bit = 32; undecided != 0 && bit-- > 0;) {
    const uint64_t digit = uint64_t{0} - ((threshold >> bit) & 1U);
    const uint64_t differs = undecided & random.next();
    below |= differs & digit;
    undecided &= ~differs;
  }
  return below;
}

/// The 64 coins from number `first` on. The array must have a spare word.
MYRMEX_DEVICE uint64_t coins_from(const uint64_t* coins, uint64_t first) {
  const uint64_t* words = coins + first / 64;
  return words[0] >> (first % 64) | words[1] << 1U << (63 - first % 64);
}

}  // namespace myrmex::core
