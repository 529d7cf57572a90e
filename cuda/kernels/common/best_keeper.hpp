// The best assignment of a local search. The caller keeps `changes` in its registers, notes every
// move, and sets it to `kAllChanged` whenever the assignment changes in any other way.
#pragma once

#include "kernels/common/walker.hpp"

namespace myrmex::core {

/// Keeps a walk's best assignment. A long descent improves at almost every step, so only the
/// variables that changed since the last record are copied.
struct BestKeeper {
  static constexpr uint32_t kAllChanged = ~0U;

  Value* best;
  uint32_t* changed;
  uint32_t variables;

  /// Must be the first to take from `cold`, where the driver looks for the best assignment.
  MYRMEX_INLINE BestKeeper(Arena& cold, uint32_t variable_count)
      : best(cold.take<Value>(variable_count)),
        changed(cold.take<uint32_t>(variable_count)),
        variables(variable_count) {}

  template <class Warp>
  MYRMEX_DEVICE void note_change(uint32_t variable, uint32_t& changes) const {
    MYRMEX_ASSERT(variable < variables);
    if (changes < variables) {
      const uint32_t slot = changes++;
      Warp::once([&] { changed[slot] = variable; });
    }
  }

  /// True if the assignment is the best so far.
  template <class Warp>
  MYRMEX_DEVICE bool record_if_best(const Value* values, uint64_t score, uint32_t& changes,
                                    Progress& progress) const {
    if (score >= progress.best_score) {
      return false;
    }
    progress.best_score = score;
    if (changes >= variables) {
      Warp::for_each(variables, [&](uint32_t variable) { best[variable] = values[variable]; });
    } else {
      Warp::once([&] {  // One lane, because a variable may be listed twice.
        for (uint32_t slot = 0; slot < changes; ++slot) {
          best[changed[slot]] = values[changed[slot]];
        }
      });
    }
    changes = 0;
    return true;
  }
};

}  // namespace myrmex::core
