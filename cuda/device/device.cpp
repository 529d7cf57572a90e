#include "device/device.hpp"

namespace myrmex::core {

std::unique_ptr<Buffer> Device::allocate(size_t bytes) {
  std::unique_ptr<Buffer> buffer = make_buffer(bytes);
  buffer->traffic_ = traffic_;
  ++traffic_->allocations;
  return buffer;
}

void Device::run(std::span<Stage> stages, const std::function<void()>& meanwhile) {
  run_stages(stages, meanwhile);
  double seconds = 0;
  for (const Stage& stage : stages) {
    seconds += stage.seconds;
  }
  count_launches(stages.size(), seconds);
}

double Device::launch(KernelId kernel, const Launch& launch) {
  Stage stage{kernel, launch};
  run({&stage, 1});
  return stage.seconds;
}

void Device::count_launches(size_t launches, double seconds, size_t bytes_to_host) {
  traffic_->launches += launches;
  ++traffic_->synchronisations;
  traffic_->kernel_seconds += seconds;
  traffic_->bytes_to_host += bytes_to_host;
}

}  // namespace myrmex::core
