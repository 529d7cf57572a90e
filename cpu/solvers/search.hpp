// The one interface through which schedulers drive every method.
#pragma once

#include "device/walker_batch.hpp"
#include "solvers/pool.hpp"

namespace myrmex {

/// A problem, reached through its pool, and the seed of the search on it.
struct Task {
  Pool* pool = nullptr;
  uint64_t seed = 1;
};

/// All that a Search is given. What it refers to outlives the search.
struct SearchContext {
  std::string name;
  std::span<const Task> tasks;
  Device* device = nullptr;
  Team team;
  /// Ends the whole search, even inside a step, by the exception Interrupted.
  Stop stop;
};

/// One method on a batch of problems. It uses one thread at a time, and is cheap to construct.
class Search {
 public:
  virtual ~Search() = default;

  /// Works on every unsettled problem until it has had `step_target` steps in all, and returns
  /// true; or until `pause`, and returns false. It may read the pools, but must not write to them:
  /// that lets a scheduler merge results in a fixed order.
  virtual bool advance(uint64_t step_target, const Stop& pause) = 0;
  /// Hands what was found to the pools.
  virtual void report() = 0;

  /// As of the last report.
  [[nodiscard]] virtual uint64_t steps(size_t task) const = 0;
  /// More steps would change nothing.
  [[nodiscard]] virtual bool finished() const = 0;
};

}  // namespace myrmex
