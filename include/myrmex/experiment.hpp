#pragma once

#include "myrmex/solver.hpp"

namespace myrmex {

struct ExperimentOptions {
  unsigned threads = 0;  ///< 0 takes all available cores.
  std::string backend = "auto";
  uint32_t shard = 0;
  uint32_t shards = 1;
  /// Called a few times a second from another thread.
  std::function<void(uint64_t done, uint64_t due)> on_progress = {};
  Cancellation cancellation = {};
};

struct ExperimentResult {
  uint64_t runs = 0;  ///< In the folder, with those of earlier calls.
  uint64_t failed = 0;
  uint64_t missing = 0;
  std::string table;  ///< What `myrmex run` prints.
};

/// As `myrmex run`: makes the runs that `folder` lacks, and writes its summary and report.
MYRMEX_API ExperimentResult run_experiment(const std::filesystem::path& configuration,
                                           const std::filesystem::path& folder,
                                           const ExperimentOptions& options = {});

/// The same for a configuration given as JSON text. Its files are found from the working folder.
MYRMEX_API ExperimentResult run_experiment_json(const std::string& configuration,
                                                const std::filesystem::path& folder,
                                                const ExperimentOptions& options = {});

}  // namespace myrmex
