// The `emulated` back end, which lets tests run the CUDA code and its drivers without a GPU.
#pragma once

#include "device/device.hpp"

namespace myrmex::core {

/// The GPU that is emulated. It is small, because it is slow.
struct EmulatedGpu {
  uint32_t capacity = 4;
  size_t memory = size_t{2} << 30U;

  // Faults, for tests. Launches are counted from 1, and 0 injects nothing.
  size_t largest_allocation = ~size_t{0};
  uint64_t first_failing_launch = 0;
  /// From this one on, walkers claim solutions that they do not have.
  uint64_t first_lying_launch = 0;
  bool lies_of_refuting = false;  ///< They claim instead that there is none.
};

/// Runs the CUDA Warp's own code on the host, and is driven as a GPU is.
std::unique_ptr<Device> open_emulated_device(const EmulatedGpu& gpu = {});

}  // namespace myrmex::core
