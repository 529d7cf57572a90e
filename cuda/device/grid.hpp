// How a Launch maps to CUDA blocks, and what each thread of such a grid runs.
#pragma once

#include "device/cuda_warp.hpp"

namespace myrmex::core {

struct Grid {
  static constexpr uint32_t kMostWarpsPerBlock = 4;
  /// What every architecture gives a block without being asked for more.
  static constexpr size_t kSharedBytesPerBlock = size_t{48} << 10U;

  uint32_t blocks = 0;
  uint32_t warps_per_block = kMostWarpsPerBlock;
  uint32_t shared_bytes_per_warp = 0;  ///< 0 leaves hot state in global memory.

  Grid(uint32_t warps, size_t hot_bytes) {
    if (hot_bytes > 0 && hot_bytes <= kSharedBytesPerBlock) {
      shared_bytes_per_warp = static_cast<uint32_t>(hot_bytes);
      warps_per_block =
          smaller(warps_per_block, static_cast<uint32_t>(kSharedBytesPerBlock / hot_bytes));
    }
    blocks = (warps + warps_per_block - 1) / warps_per_block;
  }

  [[nodiscard]] bool stages_state() const { return shared_bytes_per_warp > 0; }
  [[nodiscard]] uint32_t threads_per_block() const { return warps_per_block * kLanes; }
  [[nodiscard]] size_t shared_bytes() const {
    return size_t{warps_per_block} * shared_bytes_per_warp;
  }
};

/// Whether the state is staged is a constant, or the compiler could not tell shared memory from
/// global, and would address both in the slower, generic way.
template <class Kernel, bool kStaged, class Warp = CudaWarp>
MYRMEX_DEVICE void run_thread(const Launch& launch, const Grid& grid, uint32_t block,
                              std::byte* shared) {
  const uint32_t warp = threadIdx.x / kLanes;
  const uint32_t slot = block * grid.warps_per_block + warp;
  if (slot >= launch.count) {
    return;
  }
  if constexpr (!Walks<Kernel>) {
    Kernel::template serve<Warp>(launch, slot);
  } else if (Walker& walker = launch.walker(slot); !launch.has_work_for(walker)) {
    return;
  } else if constexpr (kStaged) {
    std::byte* const hot = shared + warp * grid.shared_bytes_per_warp;
    MYRMEX_ASSERT(walker.hot_bytes <= grid.shared_bytes_per_warp);
    copy_state<Warp>(walker.hot, hot, walker.hot_bytes);
    run_turn<Kernel, Warp>(launch, walker, hot);
    copy_state<Warp>(hot, walker.hot, walker.hot_bytes);
  } else {
    run_turn<Kernel, Warp>(launch, walker, walker.hot);
  }
}

}  // namespace myrmex::core
