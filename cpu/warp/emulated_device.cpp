#include "warp/emulated_device.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "warp/host_memory_device.hpp"
#include "warp/launchers.hpp"

namespace myrmex::core {
namespace {

class EmulatedDevice final : public HostMemoryDevice {
 public:
  explicit EmulatedDevice(const EmulatedGpu& gpu) : gpu_(gpu) {}

  [[nodiscard]] std::string name() const override { return "emulated"; }
  [[nodiscard]] std::string description() const override { return "CUDA code on host fibers"; }
  [[nodiscard]] bool is_host() const override { return false; }
  [[nodiscard]] uint32_t capacity(KernelId /*kernel*/, size_t /*hot_bytes*/) const override {
    return gpu_.capacity;
  }
  [[nodiscard]] size_t free_memory() const override { return gpu_.memory; }

 private:
  void admit(size_t bytes) const override {
    if (bytes > std::min(gpu_.largest_allocation, gpu_.memory)) {
      throw DeviceFull(fmt::format("emulated: out of device memory while allocating {} kB",
                                   (bytes + 1023) >> 10U));
    }
  }

  void execute(KernelId kernel, const Launch& launch) override {
    const uint64_t number = ++launches_;
    if (gpu_.first_failing_launch > 0 && number >= gpu_.first_failing_launch) {
      throw DeviceFault("running a kernel: an injected launch failure");
    }
    visit_kernel(kernel,
                 [&]<class Kernel>(const Kernel*) { emulation::Launcher::launch<Kernel>(launch); });
    if (gpu_.first_lying_launch > 0 && number >= gpu_.first_lying_launch &&
        info_of(kernel).is_method) {
      for (uint32_t warp = 0; warp < launch.count; ++warp) {
        if (Progress& progress = launch.walker(warp).progress; progress.started) {
          progress.best_score = gpu_.lies_of_refuting ? kNoScore : 0;
          progress.refuted = gpu_.lies_of_refuting;
        }
      }
    }
  }

  EmulatedGpu gpu_;
  std::atomic<uint64_t> launches_ = 0;
};

}  // namespace

std::unique_ptr<Device> open_emulated_device(const EmulatedGpu& gpu) {
  return std::make_unique<EmulatedDevice>(gpu);
}

}  // namespace myrmex::core
