#pragma once

#include <unordered_map>

#include "experiment/distribution.hpp"
#include "experiment/record.hpp"

namespace myrmex {

struct Tally {
  uint64_t runs = 0;
  uint64_t satisfiable = 0;  ///< Those proved optimal among them.
  uint64_t optimal = 0;
  uint64_t unsatisfiable = 0;
  uint64_t errors = 0;  ///< They count as unknown too.
  uint64_t objectives = 0;
  long double objective_sum = 0;
  CostDistribution steps;
  CostDistribution seconds;

  [[nodiscard]] uint64_t unknown() const { return runs - satisfiable - unsatisfiable; }
};

/// Which runs of an experiment are done, at a bit each, and the statistics of each cell.
class Ledger {
 public:
  explicit Ledger(const Experiment& experiment);

  /// Ignores a run that it already has, or that is not part of the experiment.
  void add(const Record& record);

  [[nodiscard]] bool has(size_t cell, uint64_t run) const {
    return run < done_[cell].size() && done_[cell][run];
  }
  [[nodiscard]] const Tally& tally(size_t cell) const { return tallies_[cell]; }
  [[nodiscard]] uint64_t runs() const { return runs_; }
  [[nodiscard]] uint64_t errors() const { return errors_; }

 private:
  const Experiment& experiment_;
  std::unordered_map<uint64_t, size_t> cell_with_key_;
  std::vector<std::vector<bool>> done_;
  std::vector<Tally> tallies_;
  uint64_t runs_ = 0;
  uint64_t errors_ = 0;
};

}  // namespace myrmex
