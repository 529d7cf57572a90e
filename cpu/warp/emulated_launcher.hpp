// Runs a kernel's CUDA grid on fibers. Compiled once for each kernel.
#pragma once

#include <algorithm>

#include "support/block.hpp"
#include "warp/emulated_intrinsics.hpp"
#include "warp/launchers.hpp"
// After the stand-ins that it needs:
#include "device/grid.hpp"

namespace myrmex::core::emulation {

template <class Kernel>
void Launcher::launch(const Launch& launch) {
  const Grid grid(launch.count, launch.hot_bytes);
  FiberWarp warp;
  for (uint32_t block = 0; block < grid.blocks; ++block) {
    // A GPU does not clear shared memory, so nothing may rely on zeros there.
    const Block shared(grid.shared_bytes());
    std::fill_n(shared.data(), shared.size(), std::byte{0xa5});
    for (uint32_t thread = 0; thread < grid.threads_per_block(); thread += kLanes) {
      warp.run(thread, [&] {
        grid.stages_state() ? run_thread<Kernel, true>(launch, grid, block, shared.data())
                            : run_thread<Kernel, false>(launch, grid, block, nullptr);
      });
    }
  }
}

}  // namespace myrmex::core::emulation
