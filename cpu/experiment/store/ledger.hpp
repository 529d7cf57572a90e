#pragma once

#include <unordered_map>

#include "experiment/store/distribution.hpp"
#include "experiment/store/record.hpp"

namespace myrmex::core {

struct Verdicts {
  uint64_t runs = 0;
  uint64_t satisfiable = 0;  ///< Those proved optimal among them.
  uint64_t unsatisfiable = 0;

  [[nodiscard]] uint64_t unknown() const { return runs - satisfiable - unsatisfiable; }
};

struct RunCosts {
  uint64_t runs = 0;
  CostDistribution steps;
  CostDistribution seconds;
};

struct Tally : Verdicts {
  uint64_t optimal = 0;
  uint64_t errors = 0;  ///< They count as unknown too.
  uint64_t objectives = 0;
  long double objective_sum = 0;
};

/// The verdict of each run of an experiment, at a byte each, and the statistics of each cell.
class Ledger {
 public:
  explicit Ledger(const Experiment& experiment);

  struct Place {
    size_t cell;
    uint64_t run;
  };
  /// Nothing if the record is not of this experiment.
  [[nodiscard]] std::optional<Place> place_of(const Record& record) const;

  /// Nothing, and no change, for a run that it already has or that is not of this experiment.
  std::optional<Place> add(const Record& record);

  [[nodiscard]] bool has(size_t cell, uint64_t run) const {
    return run < marks_[cell].size() && marks_[cell][run] != Mark::missing;
  }
  [[nodiscard]] Verdicts verdicts_of_first(size_t cell, uint64_t runs) const;
  [[nodiscard]] const Tally& tally(size_t cell) const { return tallies_[cell]; }
  /// Of the runs whose steps mean what they do today. If the cell's solver has none such anywhere,
  /// of its earlier ones.
  [[nodiscard]] const RunCosts& costs(size_t cell) const;
  /// Of the runs that `costs` leaves out. Null if there is none.
  [[nodiscard]] const RunCosts* earlier_costs(size_t cell) const;
  [[nodiscard]] uint64_t earlier_runs() const;
  [[nodiscard]] uint64_t runs() const { return runs_; }
  [[nodiscard]] uint64_t errors() const { return errors_; }
  /// Of the errors, those that resuming will try again.
  [[nodiscard]] uint64_t lacks() const { return lacks_; }
  [[nodiscard]] bool has_objectives() const { return has_objectives_; }

 private:
  enum class Mark : uint8_t { missing, unknown, satisfiable, unsatisfiable };

  struct CellCosts {
    uint32_t steps_version;
    RunCosts current = {};
    RunCosts earlier = {};
  };

  [[nodiscard]] bool shows_earlier(size_t cell) const;

  const Experiment* experiment_;
  std::unordered_map<uint64_t, size_t> cell_with_key_;
  std::vector<std::vector<Mark>> marks_;
  std::vector<Tally> tallies_;
  std::vector<CellCosts> costs_;
  std::vector<bool> has_changed_steps_;  ///< Per variant: some run has a version above the first.
  uint64_t runs_ = 0;
  uint64_t errors_ = 0;
  uint64_t lacks_ = 0;
  bool has_objectives_ = false;
};

}  // namespace myrmex::core
