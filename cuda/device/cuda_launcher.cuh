// A kernel as a CUDA grid. Compiled once for each kernel.
#pragma once

#include "device/cuda_entries.hpp"
#include "device/grid.hpp"

namespace myrmex::core {

template <class Kernel, bool kStaged>
__global__ void __launch_bounds__(Grid::kMostWarpsPerBlock* kLanes, 1)
    run_grid(const Launch launch, const Grid grid) {
  extern __shared__ __align__(Arena::kAlignment) std::byte shared[];
  run_thread<Kernel, kStaged>(launch, grid, blockIdx.x, shared);
}

template <class Kernel>
auto* entry_for(const Grid& grid) {
  return grid.stages_state() ? run_grid<Kernel, Walks<Kernel>> : run_grid<Kernel, false>;
}

template <class Kernel>
cudaError_t CudaLauncher<Kernel>::launch(const Launch& launch, cudaStream_t stream) {
  Grid grid(launch.count, launch.hot_bytes);
  void* arguments[] = {const_cast<Launch*>(&launch), &grid};
  return cudaLaunchKernel(entry_for<Kernel>(grid), grid.blocks, grid.threads_per_block(), arguments,
                          grid.shared_bytes(), stream);
}

template <class Kernel>
cudaError_t CudaLauncher<Kernel>::resident_warps(size_t hot_bytes, uint32_t& warps) {
  const Grid grid(1, hot_bytes);
  int blocks = 0;
  const cudaError_t status = cudaOccupancyMaxActiveBlocksPerMultiprocessor(
      &blocks, entry_for<Kernel>(grid), grid.threads_per_block(), grid.shared_bytes());
  warps = blocks * grid.warps_per_block;
  return status;
}

}  // namespace myrmex::core
