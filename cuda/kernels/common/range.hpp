#pragma once

#include "support/random.hpp"

namespace myrmex::core {

/// A parameter that each walker draws for itself, unless the user has fixed it.
struct Range {
  float low = 0;
  float high = 0;

  /// Favours the low end, much as a logarithmic scale would. One draw, even if the ends are equal.
  MYRMEX_INLINE float draw(Random& random) const {
    const float unit = random.unit();
    return low + (high - low) * unit * unit;
  }
};

}  // namespace myrmex::core
