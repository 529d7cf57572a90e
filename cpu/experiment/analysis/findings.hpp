#pragma once

#include "experiment/analysis/gaps.hpp"
#include "experiment/analysis/series.hpp"

namespace myrmex::core {

/// All that the tables and the report are made from.
struct Findings {
  const Experiment* experiment;
  Ledger ledger;
  std::vector<GapTally> gaps;  ///< Per cell. Empty unless some run has an objective.
  std::vector<SeriesThreshold> thresholds;
  std::vector<SeriesScaling> scalings;
  std::vector<uint64_t> missing;  ///< Runs per cell.

  [[nodiscard]] uint64_t missing_runs() const;
  /// Sentences on the thresholds, the scaling, failed runs and missing ones.
  [[nodiscard]] std::vector<std::string> remarks() const;
};

Findings analyse(const Experiment& experiment, const std::filesystem::path& folder, Ledger ledger);

}  // namespace myrmex::core
