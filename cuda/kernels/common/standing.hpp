#pragma once

#include "kernels/common/walker.hpp"

namespace myrmex::core {

/// The sum of the walkers on one problem. Adding is associative and commutative.
struct Standing {
  uint64_t steps = 0;
  uint64_t best_score = kNoScore;
  uint32_t best_walker = ~0U;  ///< Of equals, the first.
  bool refuted = false;        ///< One of them has proved that there is no solution.

  MYRMEX_INLINE static Standing of(const Walker* walkers, uint32_t slot) {
    const Progress& progress = walkers[slot].progress;
    return {progress.steps, progress.best_score, slot, progress.refuted};
  }

  MYRMEX_INLINE friend Standing operator+(const Standing& a, const Standing& b) {
    const bool a_leads =
        a.best_score != b.best_score ? a.best_score < b.best_score : a.best_walker < b.best_walker;
    return {a.steps + b.steps, a_leads ? a.best_score : b.best_score,
            a_leads ? a.best_walker : b.best_walker, a.refuted || b.refuted};
  }
};

}  // namespace myrmex::core
