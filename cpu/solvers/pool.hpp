#pragma once

#include <atomic>
#include <mutex>

#include "model/problem.hpp"
#include "model/result.hpp"

namespace myrmex {

struct Candidate {
  Assignment assignment;
  Verdict verdict;
  std::string finder;
};

/// What the solvers on one problem know together. Nothing enters unchecked. Any thread may call.
class Pool {
 public:
  explicit Pool(const Problem& problem) : problem_(problem) {}

  [[nodiscard]] const Problem& problem() const { return problem_; }

  /// Checks the assignment, and keeps it if it is the best so far, even if it is infeasible.
  void offer(Assignment assignment, const std::string& finder);
  /// A complete search has shown that nothing beats the best solution here, if there is one.
  void declare_exhausted(const std::string& prover);

  /// The one with the fewest violations, and then the least cost. Null if nothing was offered.
  [[nodiscard]] std::shared_ptr<const Candidate> best() const;
  /// Nothing is left to search for.
  [[nodiscard]] bool settled() const { return settled_; }
  /// Without the back end, the steps and the time, which the scheduler knows.
  [[nodiscard]] Result result() const;

 private:
  const Problem& problem_;
  mutable std::mutex mutex_;
  std::shared_ptr<const Candidate> best_;
  std::string prover_;
  std::atomic<bool> settled_ = false;
};

}  // namespace myrmex
