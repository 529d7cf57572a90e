// What a driver reads of a team's progress. It is the same in whatever order a device reduces it.
#pragma once

#include "kernels/common/walker.hpp"

namespace myrmex::core {

/// The sum of the walkers on one problem. Adding is associative and commutative.
struct Standing {
  uint64_t steps = 0;
  uint64_t best_score = kNoScore;
  uint32_t best_walker = ~0U;  ///< Of equals, the first.
  bool refuted = false;        ///< One of them has proved that there is no solution.
  uint64_t counts[kKernelCounters] = {};

  static_assert(kKernelCounters == 2);

  MYRMEX_INLINE static Standing of(const Walker* walkers, uint32_t slot) {
    const Progress& progress = walkers[slot].progress;
    return {progress.steps,
            progress.best_score,
            slot,
            progress.refuted,
            {progress.counts[0], progress.counts[1]}};
  }

  MYRMEX_INLINE friend Standing operator+(const Standing& a, const Standing& b) {
    const bool a_leads =
        a.best_score != b.best_score ? a.best_score < b.best_score : a.best_walker < b.best_walker;
    return {a.steps + b.steps,
            a_leads ? a.best_score : b.best_score,
            a_leads ? a.best_walker : b.best_walker,
            a.refuted || b.refuted,
            {a.counts[0] + b.counts[0], a.counts[1] + b.counts[1]}};
  }
};

}  // namespace myrmex::core
