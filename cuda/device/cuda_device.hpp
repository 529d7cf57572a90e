#pragma once

#include "device/device.hpp"

namespace myrmex {

/// The first visible GPU, once it has run a test kernel correctly. Otherwise throws ResourceError
/// with the reason.
std::unique_ptr<Device> open_cuda_device();

}  // namespace myrmex
