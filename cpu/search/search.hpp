// The one interface through which schedulers drive every method.
#pragma once

#include "device/walker_batch.hpp"
#include "search/counters.hpp"
#include "search/pool.hpp"
#include "search/view_copies.hpp"
#include "support/work_queue.hpp"

namespace myrmex::core {

/// A problem, reached through its pool, and the seed of the search on it.
struct Task {
  Pool* pool = nullptr;
  uint64_t seed = 1;
};

struct NjMemory;

/// Ways for a caller to see or keep what the solvers learn and make.
struct Hooks {
  NjMemory* nj_memory = nullptr;
  /// Gets each conflict of minimal-conflict, as 2 * column + value for each of its assumptions.
  std::function<void(const std::vector<uint32_t>&)> on_conflict = {};
  Counters* counters = nullptr;
  /// The schedulers keep their own if there is none.
  ViewCopies* view_copies = nullptr;
  /// Where up to so many threads that are not the search's own come when they are idle.
  WorkQueue* work_queue = nullptr;
  unsigned helper_threads = 0;
};

/// All that a Search is given. What it refers to outlives the search.
struct SearchContext {
  std::string name;
  std::span<const Task> tasks;
  Device* device = nullptr;
  Team team;
  /// Ends the whole search, even inside a step, by the exception Interrupted.
  Stop stop;
  unsigned threads = 1;  ///< Among which a team on the CPU may be divided.
  /// Another solver that starts from nothing feeds the same pools.
  bool has_company = false;
  Hooks hooks = {};
  /// On each problem, the steps that it is asked for are to be multiplied by its priority there.
  bool follows_priority = false;
  /// Where it may post work for the scheduler's other threads.
  WorkQueue* work_queue = nullptr;
};

/// One method on a batch of problems. One thread calls it at a time. It is cheap to construct.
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
  /// A factor on its share of the machine, as of the last report. It depends on steps, not on time.
  [[nodiscard]] virtual double priority(size_t /*task*/) const { return 1; }
};

}  // namespace myrmex::core
