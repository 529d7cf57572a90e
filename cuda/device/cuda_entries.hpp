// All that nvcc compiles for the CUDA back end. Each call only puts work on a stream.
#pragma once

#include <cuda_runtime_api.h>

#include "device/device.hpp"

namespace myrmex::core {

/// Instantiated in a translation unit for each kernel.
template <class Kernel>
struct CudaLauncher {
  static cudaError_t launch(const Launch& launch, cudaStream_t stream);
  /// Of one multiprocessor.
  static cudaError_t resident_warps(size_t hot_bytes, uint32_t& warps);
};

// These two follow CUB's convention: without `work` they only say how many `bytes` of it they need.
cudaError_t select_busy(void* work, size_t& bytes, const IsBusy& busy, uint32_t count,
                        uint32_t* chosen, uint32_t* selected, cudaStream_t stream);
cudaError_t sum_standings(void* work, size_t& bytes, const Walker* walkers, uint32_t per_problem,
                          uint32_t problems, Standing* sums, cudaStream_t stream);

/// One warp tries the operations that cross lanes, and writes how many lanes they served rightly.
cudaError_t count_sound_lanes(uint32_t* result, cudaStream_t stream);

}  // namespace myrmex::core
