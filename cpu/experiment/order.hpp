// What passes between a worker and the coordinator, within a process or between MPI ranks.
#pragma once

#include "experiment/record.hpp"

namespace myrmex::core {

/// Runs of one cell, for one worker.
struct Order {
  size_t cell = 0;
  std::vector<uint64_t> runs;
};

/// A finished order, and what the worker's device can take on next.
struct Delivery {
  size_t cell = 0;
  uint64_t ordered = 0;  ///< 0 for a worker's first request.
  double seconds = 0;
  std::string lines;
  std::vector<Record> records;

  /// Of a GPU, the instances and bytes for one batch. 0 for the CPU.
  uint64_t batch_size = 0;
  uint64_t batch_bytes = 0;
};

/// Hands in a delivery, and waits for the next order. Nothing means that the work is over.
using Trade = std::function<std::optional<Order>(Delivery)>;

}  // namespace myrmex::core
