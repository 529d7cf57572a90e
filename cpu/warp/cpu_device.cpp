#include "warp/cpu_device.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>

#include "myrmex/error.hpp"
#include "support/block.hpp"
#include "support/simd_level.hpp"
#include "support/text.hpp"
#include "warp/simd_launcher.hpp"

namespace myrmex::core {
namespace {

struct SimdTarget {
  const char* name;
  void (*launch)(KernelId, const Launch&);
};

std::vector<SimdTarget> supported_targets() {
  std::vector<SimdTarget> targets;
#ifdef MYRMEX_X86_TARGETS
  if (simd_level() >= SimdLevel::avx512) {
    targets.push_back({"avx512", avx512::launch});
  }
  if (simd_level() >= SimdLevel::avx2) {
    targets.push_back({"avx2", avx2::launch});
  }
#endif
  targets.push_back({"portable", portable::launch});
  targets.push_back({"scalar", scalar::launch});
  return targets;
}

class HostBuffer final : public Buffer {
 public:
  explicit HostBuffer(size_t bytes) : block_(bytes) {}

  [[nodiscard]] std::byte* address() override { return block_.data(); }
  [[nodiscard]] size_t size() const override { return block_.size(); }
  void write(size_t offset, std::span<const std::byte> bytes) override {
    std::copy(bytes.begin(), bytes.end(), block_.data() + offset);
  }
  void read(size_t offset, std::span<std::byte> bytes) const override {
    std::copy_n(block_.data() + offset, bytes.size(), bytes.begin());
  }

 private:
  Block block_;
};

class CpuDevice final : public Device {
 public:
  explicit CpuDevice(SimdTarget target)
      : target_(target),
        memory_(static_cast<size_t>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE))) {}

  [[nodiscard]] std::string name() const override { return "cpu"; }
  [[nodiscard]] std::string description() const override { return target_.name; }
  [[nodiscard]] bool is_host() const override { return true; }
  [[nodiscard]] uint32_t capacity() const override { return 1; }
  [[nodiscard]] size_t free_memory() const override { return memory_; }

  [[nodiscard]] std::unique_ptr<Buffer> allocate(size_t bytes) override {
    if (bytes > memory_) {  // The system might grant it, and kill the process later.
      throw ResourceError(fmt::format("the walkers need {} MB, and this machine has {} MB",
                                      bytes >> 20U, memory_ >> 20U));
    }
    return std::make_unique<HostBuffer>(bytes);
  }

  void launch(KernelId kernel, const Launch& launch) override { target_.launch(kernel, launch); }

  uint32_t select(const IsBusy& busy, uint32_t count, uint32_t* chosen,
                  std::unique_ptr<Buffer>& /*scratch*/) override {
    uint32_t selected = 0;
    for (uint32_t slot = 0; slot < count; ++slot) {
      if (busy(slot)) {
        chosen[selected++] = slot;
      }
    }
    return selected;
  }

  void rank(const Walker* walkers, uint32_t per_problem, std::span<Standing> standings,
            std::unique_ptr<Buffer>& /*scratch*/) override {
    uint32_t slot = 0;
    for (Standing& standing : standings) {
      standing = {};
      for (const uint32_t end = slot + per_problem; slot < end; ++slot) {
        standing = standing + Standing::of(walkers, slot);
      }
    }
  }

 private:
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
  throw ResourceError(fmt::format("this CPU cannot run the SIMD target {}; it has {}",
                                  quote(simd_target), fmt::join(names_of(targets), ", ")));
}

}  // namespace myrmex::core
