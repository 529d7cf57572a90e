// The rules of a repeatable schedule. The host's lockstep and a sweep's kernels both follow them,
// which is why the same solvers have the same result in either.
#pragma once

#include "kernels/common/walker.hpp"

namespace myrmex::core {

constexpr uint64_t kNoBudget = ~uint64_t{0};

/// A solver's place in the schedule.
struct Pace {
  uint32_t first_round = 0;
  uint64_t round_steps = 1;  ///< Of all its walkers together, in round 0.

  /// More steps than any search makes, and few enough to be doubled and added up.
  static Pace one_round() { return {0, uint64_t{1} << 58U}; }

  /// Rounds double in length a few times, so that easy problems end early and merging costs hard
  /// ones little.
  [[nodiscard]] MYRMEX_INLINE uint64_t steps_in(uint32_t round) const {
    constexpr uint32_t kDoublings = 4;
    return round < first_round ? 0 : round_steps << smaller(round, kDoublings);
  }
};

/// Without a budget, a solver gets its round's steps times its priority.
MYRMEX_INLINE uint64_t with_priority(uint64_t steps, double priority) {
  const double wanted = static_cast<double>(steps) * priority;
  const auto whole = static_cast<uint64_t>(wanted);
  return whole + (static_cast<double>(whole) < wanted ? 1 : 0);
}

/// Local search finds a solution of a random CSP in a small part of the time that a proof takes. So
/// it should have the machine while a proof is far off, and give way as one gets near.
MYRMEX_INLINE double priority_of_tree(const Progress& progress) {
  // Higher gives way sooner, which speeds proofs up and slows the finding of solutions down.
  constexpr double kPriorityPerShareDone = 300;
  // The estimate can be far out, so neither solver is ever starved.
  constexpr double kLeastPriority = 0.1;
  constexpr double kMostPriority = 100;
  // Early estimates of a tree's size are far too high, which the square makes up for.
  const auto steps = static_cast<double>(progress.steps);
  const double share_done = progress.pace * steps * steps;
  return progress.started
             ? smaller(larger(kPriorityPerShareDone * share_done, kLeastPriority), kMostPriority)
             : 1;
}

}  // namespace myrmex::core
