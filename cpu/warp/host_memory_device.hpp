#pragma once

#include "device/device.hpp"

namespace myrmex::core {

/// What the `cpu` and `emulated` back ends share: their memory is the host's, and their kernels run
/// on the calling thread.
class HostMemoryDevice : public Device {
 public:
  uint32_t select(const IsBusy& busy, uint32_t count, uint32_t* chosen,
                  std::unique_ptr<Buffer>& scratch) final;
  void rank(const Walker* walkers, uint32_t per_problem, std::span<Standing> standings,
            std::unique_ptr<Buffer>& scratch) final;

 protected:
  [[nodiscard]] std::unique_ptr<Buffer> make_buffer(size_t bytes) override;

 private:
  /// Throws if there is no room.
  virtual void admit(size_t bytes) const = 0;
  virtual void execute(KernelId kernel, const Launch& launch) = 0;

  void run_stages(std::span<Stage> stages, const std::function<void()>& meanwhile) final;
};

}  // namespace myrmex::core
