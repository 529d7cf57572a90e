// Compiled once for each kernel and instruction set, into the namespace MYRMEX_SIMD.
#pragma once

#include "warp/launchers.hpp"
#include "warp/simd_warp.hpp"

namespace myrmex::core::MYRMEX_SIMD {

/// Flattened, so that no function of this build is left for the linker to share with another.
template <class Kernel>
__attribute__((flatten, noinline)) void run_warp(const Launch& launch, uint32_t warp) {
  if constexpr (!Walks<Kernel>) {
    Kernel::template serve<SimdWarp>(launch, warp);
  } else {
    Walker& walker = launch.walker(warp);
    run_turn<Kernel, SimdWarp>(launch, walker, walker.hot);
  }
}

template <class Kernel>
void Launcher::launch(const Launch& launch) {
  for (uint32_t warp = 0; warp < launch.count; ++warp) {
    if (!Walks<Kernel> || launch.has_work_for(launch.walker(warp))) {
      run_warp<Kernel>(launch, warp);
    }
  }
}

}  // namespace myrmex::core::MYRMEX_SIMD
