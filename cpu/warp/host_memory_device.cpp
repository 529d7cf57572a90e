#include "warp/host_memory_device.hpp"

#include <algorithm>
#include <utility>

#include "support/block.hpp"
#include "support/stop.hpp"

namespace myrmex::core {
namespace {

class HostBuffer final : public Buffer {
 public:
  explicit HostBuffer(size_t bytes) : block_(bytes) { set_memory(block_.bytes()); }

 private:
  void copy_in(void* to, const void* from, size_t bytes) override { copy_out(to, from, bytes); }
  void copy_out(void* to, const void* from, size_t bytes) const override {
    std::copy_n(static_cast<const std::byte*>(from), bytes, static_cast<std::byte*>(to));
  }

  Block block_;
};

}  // namespace

uint32_t HostMemoryDevice::select(const IsBusy& busy, uint32_t count, uint32_t* chosen,
                                  std::unique_ptr<Buffer>& /*scratch*/) {
  uint32_t selected = 0;
  for (uint32_t slot = 0; slot < count; ++slot) {
    if (busy(slot)) {
      chosen[selected++] = slot;
    }
  }
  count_launches(1, 0, sizeof selected);
  return selected;
}

void HostMemoryDevice::rank(const Walker* walkers, uint32_t per_problem,
                            std::span<Standing> standings, std::unique_ptr<Buffer>& /*scratch*/) {
  uint32_t slot = 0;
  for (Standing& standing : standings) {
    standing = {};
    for (const uint32_t end = slot + per_problem; slot < end; ++slot) {
      standing = standing + Standing::of(walkers, slot);
    }
  }
  count_launches(1, 0, standings.size_bytes());
}

std::unique_ptr<Buffer> HostMemoryDevice::make_buffer(size_t bytes) {
  admit(bytes);
  return std::make_unique<HostBuffer>(bytes);
}

void HostMemoryDevice::run_stages(std::span<Stage> stages, const std::function<void()>& meanwhile) {
  if (meanwhile) {
    meanwhile();
  }
  auto start = Clock::now();
  for (Stage& stage : stages) {
    execute(stage.kernel, stage.launch);
    const auto end = stage.is_timed ? Clock::now() : start;
    stage.seconds = std::chrono::duration<double>(end - std::exchange(start, end)).count();
  }
}

}  // namespace myrmex::core
