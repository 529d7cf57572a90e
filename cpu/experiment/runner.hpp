#pragma once

#include "experiment/ledger.hpp"
#include "experiment/shard.hpp"

namespace myrmex {

struct RunOptions {
  std::filesystem::path folder;
  unsigned threads = 1;
  Shard shard = {};
  Stop stop = {};
  Warn warn = {};
  /// Called a few times a second, from another thread, with the runs done and due in this call.
  std::function<void(uint64_t done, uint64_t due)> on_progress = {};
};

/// Makes the runs that the folder lacks, stores them, and writes the summary. When stopped it does
/// the same with the runs that are done. The ledger refers to `experiment`.
Ledger run_experiment(const Experiment& experiment, Device& device, const RunOptions& options);

}  // namespace myrmex
