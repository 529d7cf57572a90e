#include "warp/cpu_device.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include "myrmex/error.hpp"
#include "support/simd_level.hpp"
#include "support/text.hpp"
#include "warp/host_memory_device.hpp"
#include "warp/launchers.hpp"

namespace myrmex::core {
namespace {

struct SimdTarget {
  const char* name;
  void (*launch)(KernelId, const Launch&);
};

template <class Target>
void launch_on(KernelId kernel, const Launch& launch) {
  visit_kernel(kernel,
               [&]<class Kernel>(const Kernel*) { Target::template launch<Kernel>(launch); });
}

std::vector<SimdTarget> supported_targets() {
  std::vector<SimdTarget> targets;
#ifdef MYRMEX_HAS_AVX512
  if (simd_level() >= SimdLevel::avx512) {
    targets.push_back({"avx512", launch_on<avx512::Launcher>});
  }
#endif
#ifdef MYRMEX_HAS_AVX2
  if (simd_level() >= SimdLevel::avx2) {
    targets.push_back({"avx2", launch_on<avx2::Launcher>});
  }
#endif
#ifdef MYRMEX_HAS_PORTABLE
  targets.push_back({"portable", launch_on<portable::Launcher>});
#endif
  targets.push_back({"scalar", launch_on<scalar::Launcher>});
  return targets;
}

class CpuDevice final : public HostMemoryDevice {
 public:
  explicit CpuDevice(SimdTarget target)
      : target_(target),
        memory_(static_cast<size_t>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE))) {}

  [[nodiscard]] std::string name() const override { return "cpu"; }
  [[nodiscard]] std::string description() const override { return target_.name; }
  [[nodiscard]] bool is_host() const override { return true; }
  [[nodiscard]] uint32_t capacity(KernelId /*kernel*/, size_t /*hot_bytes*/) const override {
    return 1;
  }
  [[nodiscard]] size_t free_memory() const override { return memory_; }

 private:
  void admit(size_t bytes) const override {
    if (bytes > memory_) {  // The system might grant it, and kill the process later.
      throw DeviceFull(fmt::format("the walkers need {} MB, and this machine has {} MB",
                                   bytes >> 20U, memory_ >> 20U));
    }
  }

  void execute(KernelId kernel, const Launch& launch) override { target_.launch(kernel, launch); }

  SimdTarget target_;
  size_t memory_;
};

}  // namespace

std::vector<std::string> supported_simd_targets() { return names_of(supported_targets()); }

std::unique_ptr<Device> open_cpu_device(const std::string& simd_target) {
  const auto targets = supported_targets();
  for (const SimdTarget& target : targets) {
    if (simd_target.empty() || simd_target == target.name) {
      return std::make_unique<CpuDevice>(target);
    }
  }
  throw ResourceError(
      fmt::format("this CPU cannot run the SIMD target {}, or this build lacks it; there are {}",
                  quote(simd_target), fmt::join(names_of(targets), ", ")));
}

}  // namespace myrmex::core
