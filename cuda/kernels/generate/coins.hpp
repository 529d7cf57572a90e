// Biased random bits in bulk. A word depends on the stream and its own number alone, and not on
// the lane or the turn that makes it.
#pragma once

#include "kernels/common/walker.hpp"

namespace myrmex::core {

/// 64 bits, each set with probability threshold / 2^32. It compares 64 random numbers with the
/// threshold from the top bit down, which decides them all after about eight draws.
struct CoinToss {
  uint64_t heads;
  uint64_t undecided;

  MYRMEX_DEVICE void compare(uint64_t threshold, uint32_t bit, uint64_t draw) {
    const uint64_t differs = undecided & draw;
    heads |= differs & (uint64_t{0} - ((threshold >> bit) & 1U));
    undecided &= ~differs;
  }
};

/// The most words that `toss_words` makes.
constexpr uint32_t kMostTossed = 2 * kLanes;

/// Word i of `words` gets the coins of the stream `first` + i. `undecided` is scratch space.
template <class Warp>
MYRMEX_DEVICE void toss_words(uint64_t threshold, const Random random, uint64_t first,
                              uint32_t count, uint64_t* __restrict words,
                              uint64_t* __restrict undecided) {
  // A fixed number of draws makes vector code, and leaves one word in 30 to be finished.
  constexpr uint32_t kSureDraws = Warp::kMultipliesWords ? 11 : 0;
  MYRMEX_ASSERT(count <= kMostTossed);
  const uint64_t certain = (threshold >> 32U) != 0 ? ~uint64_t{0} : 0;
  Warp::for_each(count, [&](uint32_t word) MYRMEX_HOT {
    Random own = random.fork(first + word);
    CoinToss toss{certain, ~certain};
    MYRMEX_UNROLL_FULLY
    for (uint32_t bit = 32; bit > 32 - kSureDraws; --bit) {
      toss.compare(threshold, bit - 1, own.next());
    }
    words[word] = toss.heads;
    undecided[word] = toss.undecided;
  });
  Warp::for_each(count, [&](uint32_t word) MYRMEX_HOT {
    if (CoinToss toss{words[word], undecided[word]}; toss.undecided != 0) {
      Random own = random.fork(first + word);
      own.skip(kSureDraws);
      for (uint32_t bit = 32 - kSureDraws; toss.undecided != 0 && bit-- > 0;) {
        toss.compare(threshold, bit, own.next());
      }
      words[word] = toss.heads;
    }
  });
}

/// The 64 coins from number `first` on. The array must have a spare word.
MYRMEX_DEVICE uint64_t coins_from(const uint64_t* coins, uint64_t first) {
  const uint64_t* words = coins + first / 64;
  return words[0] >> (first % 64) | words[1] << 1U << (63 - first % 64);
}

}  // namespace myrmex::core
