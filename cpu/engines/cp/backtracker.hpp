#pragma once

#include "engines/cp/network.hpp"
#include "support/stop.hpp"

namespace myrmex::core {

/// Depth-first search with two-way branching and restarts. It can pause after any node.
class Backtracker {
 public:
  enum class Outcome { paused, at_target, solution, exhausted };

  /// Propagates at once. The network must outlive it, and its present state is the root: what is
  /// refuted there stays removed. `first_restart` is in failures, and 0 never restarts.
  Backtracker(Network& network, uint64_t first_restart);

  /// Searches until `node_target` decisions have been made in all. After a solution, the next call
  /// goes on to the next one. `exhausted` proves that the network has no further solution.
  Outcome run(uint64_t node_target, const Assignment& preferred, const Stop& pause);

  /// Takes back all decisions.
  void unwind();

  [[nodiscard]] bool is_consistent() const { return consistent_; }
  [[nodiscard]] uint64_t nodes() const { return nodes_; }
  [[nodiscard]] uint64_t failures() const { return failures_; }
  [[nodiscard]] uint64_t restarts() const { return restarts_; }

 private:
  struct Level {
    Decision decision;
    double share;  ///< Of the whole tree, that was left at this level before the decision.
  };

  void backtrack();
  void restart_if_due();

  Network& network_;
  std::vector<Level> levels_;
  bool consistent_;
  uint64_t nodes_ = 0;
  uint64_t failures_ = 0;
  uint64_t restarts_ = 0;
  uint64_t failures_at_last_chance_ = 0;  ///< To restart.
  uint64_t restart_at_;                   ///< In failures since then.
  /// Estimates that take a variable's values to have equal subtrees.
  double share_ = 1;
  double explored_ = 0;
};

}  // namespace myrmex::core
