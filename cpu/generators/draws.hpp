// Draws that come out the same with every standard library, as those of <random> do not.
#pragma once

#include <set>

#include "support/random.hpp"

namespace myrmex::core {

inline int64_t draw_between(Random& random, int64_t lowest, int64_t highest) {
  return lowest + random.below(highest - lowest + 1);
}

inline bool draw_chance(Random& random, double chance) {
  return static_cast<double>(random.next() >> 11U) < chance * 0x1p53;
}

/// So many different numbers below `range`, by Floyd's sampling.
inline std::set<uint64_t> draw_distinct(Random& random, uint64_t count, uint64_t range) {
  std::set<uint64_t> drawn;
  for (uint64_t last = range - count; last < range; ++last) {
    if (!drawn.insert(random.below(last + 1)).second) {
      drawn.insert(last);
    }
  }
  return drawn;
}

}  // namespace myrmex::core
