#include "warp/simd_launcher.hpp"

#include "kernels/catalogue.hpp"
#include "warp/simd_warp.hpp"

namespace myrmex::core::MYRMEX_SIMD {
namespace {

/// Flattened, so that no function of this build is left for the linker to share with another.
template <class Kernel>
__attribute__((flatten, noinline)) void run_walker(const Launch& launch, Walker& walker) {
  run_turn<Kernel, SimdWarp>(launch, walker, walker.hot);
}

}  // namespace

void launch(KernelId kernel, const Launch& launch) {
  visit_kernel(kernel, [&](auto tag) {
    for (uint32_t slot = 0; slot < launch.count; ++slot) {
      run_walker<decltype(tag)>(launch, launch.walkers[launch.chosen[slot]]);
    }
  });
}

}  // namespace myrmex::core::MYRMEX_SIMD
