// How near the runs of an optimisation came to the best value that any run found on their instance.
#pragma once

#include <array>
#include <filesystem>

#include "experiment/store/ledger.hpp"

namespace myrmex::core {

struct GapTally {
  /// Moments from 0.1 ms on, four to each factor of ten.
  static constexpr size_t kMoments = 37;
  static double moment(size_t index);

  uint64_t runs = 0;  ///< On instances for which some run found a solution.
  uint64_t solved = 0;
  double gap_sum = 0;  ///< Of the solved runs.
  double largest_gap = 0;
  uint64_t on_target = 0;
  CostDistribution time_to_target;
  double longest_seconds = 0;

  struct Snapshot {
    uint64_t solved = 0;
    double objective_sum = 0;
    double gap_sum = 0;  ///< Capped at 1, which a run without a solution counts as.
  };
  std::array<Snapshot, kMoments> snapshots{};
};

/// One for each cell. It reads the folder twice, first for the best values.
std::vector<GapTally> study_gaps(const std::filesystem::path& folder, const Experiment& experiment);

}  // namespace myrmex::core
