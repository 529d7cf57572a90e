// The `cpu` back end: a launch runs its warps one after the other on the calling thread, in SIMD
// lanes. Every target gives the same results, bit for bit.
#pragma once

#include <string>
#include <vector>

#include "device/device.hpp"

namespace myrmex::core {

/// The builds of the kernels that this CPU can run, fastest first. The last, "scalar", handles one
/// lane at a time and is the benchmarks' baseline.
std::vector<std::string> supported_simd_targets();

/// Throws ResourceError if the CPU lacks the target. An empty name takes the fastest.
std::unique_ptr<Device> open_cpu_device(const std::string& simd_target = {});

}  // namespace myrmex::core
