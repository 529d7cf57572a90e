// The `cuda` back end. A build without CUDA has these functions too, and finds no GPU.
#pragma once

#include "device/device.hpp"

namespace myrmex::core {

bool is_built_with_cuda();

/// At least 1. Otherwise throws ResourceError with the reason.
int count_cuda_devices();

/// The GPU, once it has run a test kernel correctly. Otherwise throws ResourceError with the
/// reason.
std::unique_ptr<Device> open_cuda_device(int index = 0);

}  // namespace myrmex::core
