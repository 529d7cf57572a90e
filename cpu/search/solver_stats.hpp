#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "support/assert.hpp"

namespace myrmex::core {

/// The work of one solver, for `--stats`.
struct SolverStats {
  static constexpr size_t kMostCounters = 4;

  uint64_t steps = 0;
  double seconds = 0;  ///< Of all its threads.
  /// That the checker has passed and the pool has kept; in a sweep, runs that it has solved.
  uint64_t solutions = 0;
  std::array<uint64_t, kMostCounters> counts = {};  ///< In the order of `Solver::counters`.

  void add_counts(std::span<const uint64_t> more) {
    MYRMEX_ASSERT(more.size() <= kMostCounters);
    for (size_t index = 0; index < more.size(); ++index) {
      counts[index] += more[index];
    }
  }

  SolverStats& operator+=(const SolverStats& other) {
    steps += other.steps;
    seconds += other.seconds;
    solutions += other.solutions;
    add_counts(other.counts);
    return *this;
  }
};

}  // namespace myrmex::core
