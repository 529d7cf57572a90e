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

  explicit Grid(const Launch& launch) {
    if (launch.hot_bytes > 0 && launch.hot_bytes <= kSharedBytesPerBlock) {
      shared_bytes_per_warp = static_cast<uint32_t>(launch.hot_bytes);
      warps_per_block =
          smaller(warps_per_block, static_cast<uint32_t>(kSharedBytesPerBlock / launch.hot_bytes));
    }
    blocks = (launch.count + warps_per_block - 1) / warps_per_block;
  }

  [[nodiscard]] uint32_t threads_per_block() const { return warps_per_block * kLanes; }
  [[nodiscard]] size_t shared_bytes() const {
    return size_t{warps_per_block} * shared_bytes_per_warp;
  }
};

MYRMEX_DEVICE void copy_state(const std::byte* from, std::byte* to, size_t bytes) {
  struct alignas(16) Chunk {
    std::byte bytes[16];
  };
  CudaWarp::for_each(static_cast<uint32_t>(bytes / sizeof(Chunk)), [&](uint32_t index) {
    reinterpret_cast<Chunk*>(to)[index] = reinterpret_cast<const Chunk*>(from)[index];
  });
}

template <class Kernel, class Warp = CudaWarp>
MYRMEX_DEVICE void run_thread(const Launch& launch, const Grid& grid, uint32_t block,
                              std::byte* shared) {
  const uint32_t warp = threadIdx.x / kLanes;
  const uint32_t slot = block * grid.warps_per_block + warp;
  if (slot >= launch.count) {
    return;
  }
  Walker& walker = launch.walkers[launch.chosen[slot]];
  const bool staged = grid.shared_bytes_per_warp > 0;
  std::byte* const hot = staged ? shared + size_t{warp} * grid.shared_bytes_per_warp : walker.hot;
  if (staged) {
    copy_state(walker.hot, hot, walker.hot_bytes);
  }
  run_turn<Kernel, Warp>(launch, walker, hot);
  if (staged) {
    copy_state(hot, walker.hot, walker.hot_bytes);
  }
}

}  // namespace myrmex::core
