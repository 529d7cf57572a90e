#pragma once

#include "device/device.hpp"

namespace myrmex {

/// The GPU that is emulated. It is small, because it is slow.
struct EmulatedGpu {
  uint32_t capacity = 4;
  size_t memory = size_t{2} << 30U;
};

/// Runs the CUDA Warp's own code and the GPU's batch handling on the host.
std::unique_ptr<Device> open_emulated_device(const EmulatedGpu& gpu = {});

}  // namespace myrmex
