#pragma once

#include "device/late_gpus.hpp"
#include "experiment/run/order.hpp"

namespace myrmex::core {

/// The threads and devices of one process.
struct Workforce {
  /// Threads take the devices in turn, and each device gets at least one.
  Devices devices = {};
  /// The CPU, on which audits draw their instances. It may be among the devices.
  std::shared_ptr<Device> host = {};
  /// Each gets threads of its own when it is open. Those sleep most of the time.
  std::shared_ptr<LateGpus> late_gpus = {};
  unsigned threads = 1;
  Stop stop = {};
  Warn warn = {};
  Log log = {};  ///< Gets a line for each order.
};

/// Works on all the threads until there are no more orders. Each thread gets its orders through a
/// function of its own, which it gets from `new_exchange` and which must not wait past the given
/// Stop.
void work_together(const Experiment& experiment, const Workforce& workforce, Counters& counters,
                   const std::function<Exchange(const Stop&)>& new_exchange);

}  // namespace myrmex::core
