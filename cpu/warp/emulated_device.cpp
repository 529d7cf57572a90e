#include "warp/emulated_device.hpp"

#include <thrust/execution_policy.h>
#include <thrust/reduce.h>

#include <algorithm>

#include "support/block.hpp"
#include "warp/emulated_intrinsics.hpp"
// After the stand-ins that it needs:
#include "device/thrust_device.hpp"

namespace myrmex::core {
namespace {

namespace host_thrust = THRUST_NS_QUALIFIER;

class EmulatedRuntime {
 public:
  static constexpr const char* kName = "emulated";

  explicit EmulatedRuntime(const EmulatedGpu& gpu) : gpu_(gpu) {}

  [[nodiscard]] static std::string description() { return "CUDA code on host fibers"; }
  [[nodiscard]] uint32_t capacity() const { return gpu_.capacity; }
  [[nodiscard]] size_t free_memory() const { return gpu_.memory; }

  static void activate() {}
  void admit(size_t bytes) const {
    if (bytes > std::min(gpu_.largest_allocation, gpu_.memory)) {
      throw std::bad_alloc();
    }
  }

  template <class Kernel>
  void launch(const Launch& launch, const Grid& grid) const {
    const uint64_t number = ++*launches_;
    if (gpu_.first_failing_launch > 0 && number >= gpu_.first_failing_launch) {
      throw DeviceFault("running a kernel: an injected launch failure");
    }
    if (gpu_.first_lying_launch > 0 && number >= gpu_.first_lying_launch) {
      for (const uint32_t slot : std::span(launch.chosen, launch.count)) {
        launch.walkers[slot].progress.best_score = 0;
      }
      return;
    }
    emulation::FiberWarp warp;
    for (uint32_t block = 0; block < grid.blocks; ++block) {
      // A GPU does not clear shared memory, so nothing may rely on zeros there.
      const Block shared(grid.shared_bytes());
      std::fill_n(shared.data(), shared.size(), std::byte{0xa5});
      for (uint32_t thread = 0; thread < grid.threads_per_block(); thread += kLanes) {
        warp.run(thread, [&] { run_thread<Kernel>(launch, grid, block, shared.data()); });
      }
    }
  }

  template <class Input>
  void select_if(void* work, size_t& /*bytes*/, Input input, uint32_t* output, uint32_t* selected,
                 uint32_t count, const IsBusy& busy) const {
    if (work != nullptr) {
      *selected = static_cast<uint32_t>(
          host_thrust::copy_if(host_thrust::device, input, input + count, output, busy) - output);
    }
  }

  template <class Input, class Starts>
  void sum_segments(void* work, size_t& /*bytes*/, Input input, Standing* sums, uint32_t segments,
                    Starts starts) const {
    for (uint32_t segment = 0; work != nullptr && segment < segments; ++segment) {
      sums[segment] = host_thrust::reduce(host_thrust::device, input + starts[segment],
                                          input + starts[segment + 1], Standing());
    }
  }

 private:
  EmulatedGpu gpu_;
  std::shared_ptr<std::atomic<uint64_t>> launches_ = std::make_shared<std::atomic<uint64_t>>(0);
};

}  // namespace

std::unique_ptr<Device> open_emulated_device(const EmulatedGpu& gpu) {
  return std::make_unique<ThrustDevice<EmulatedRuntime>>(EmulatedRuntime(gpu));
}

}  // namespace myrmex::core
