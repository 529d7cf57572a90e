#pragma once

#include "experiment/analysis/findings.hpp"
#include "experiment/run/coordinator.hpp"
#include "experiment/run/workforce.hpp"

namespace myrmex::core {

struct RunOptions {
  std::filesystem::path folder;
  Workforce workforce = {};
  Shard shard = {};
  bool writes_stats = false;
  /// Called a few times a second, from another thread, with the runs done and due in this call.
  std::function<void(uint64_t done, uint64_t due)> on_progress = {};
  /// Runs on the calling thread, beside the workers, to let those of other processes deliver too.
  std::function<void(Coordinator&, const Stop&)> serve = {};
};

/// Makes the runs that the folder lacks, stores them, and writes the reports. When stopped it does
/// the same with the runs that are done. The findings refer to `experiment`.
Findings run_experiment(const Experiment& experiment, const RunOptions& options);

/// Merges all the runs in a folder, and writes the reports.
Findings report_experiment(const Experiment& experiment, const std::filesystem::path& folder,
                           const Warn& warn);

}  // namespace myrmex::core
