#pragma once

#include <atomic>
#include <map>
#include <mutex>
#include <string>

#include "search/solver_stats.hpp"

namespace myrmex::core {

/// What one process counts for `--stats`. Any thread may add.
class Counters {
 public:
  std::atomic<uint64_t> runs = 0;
  std::atomic<uint64_t> decided_on_device = 0;
  std::atomic<uint64_t> audited = 0;
  std::atomic<uint64_t> audits_given_up = 0;

  void add(const std::string& solver, const SolverStats& stats) {
    const std::scoped_lock lock(mutex_);
    solvers_[solver] += stats;
  }

  [[nodiscard]] std::map<std::string, SolverStats> solvers() const {
    const std::scoped_lock lock(mutex_);
    return solvers_;
  }

 private:
  mutable std::mutex mutex_;
  std::map<std::string, SolverStats> solvers_;
};

}  // namespace myrmex::core
