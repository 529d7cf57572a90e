#pragma once

#include "experiment/dispatcher.hpp"

namespace myrmex {

/// Finished runs, as lines to store and as records to count.
struct Delivery {
  std::string lines;
  std::vector<Record> records;
};

/// Carries out orders on the calling thread and a device.
class Worker {
 public:
  Worker(const Experiment& experiment, Device& device, const Stop& stop);

  /// How many runs of the cell to ask for at once.
  [[nodiscard]] size_t appetite(size_t cell) const;

  /// A run that fails is delivered with its error. Runs that `stop` cut short are left out.
  Delivery carry_out(const Order& order);

 private:
  void run_batch(size_t cell, std::span<const uint64_t> runs, const RecordWriter& writer,
                 Delivery& delivery);
  Problems problems_for(size_t cell, std::span<const uint64_t> runs);

  const Experiment& experiment_;
  Device& device_;
  Stop stop_;
  /// Per cell, the time that its runs have lately taken. 0 until one has been made.
  std::vector<double> seconds_per_run_;
  const Point* loaded_point_ = nullptr;
  std::shared_ptr<const Problem> loaded_file_;
};

/// Reads every instance file, and throws InputError if one is bad or a solver cannot take it.
void validate_instances(const Experiment& experiment, const Stop& stop, const Warn& warn);

}  // namespace myrmex
