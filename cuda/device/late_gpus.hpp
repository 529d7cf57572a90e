#pragma once

#include <condition_variable>
#include <thread>
#include <vector>

#include "device/device.hpp"
#include "support/stop.hpp"

namespace myrmex::core {

using Devices = std::vector<std::shared_ptr<Device>>;

/// GPUs that are opened in the background, which takes longer than most jobs. Any thread may call.
class LateGpus {
 public:
  /// `open` runs on a thread of its own, and returns nothing if there is no GPU. If it is still
  /// running at the end, the destructor waits for it, unless the process `is_ending` then.
  LateGpus(std::function<Devices()> open, bool is_ending);
  LateGpus(const LateGpus&) = delete;
  LateGpus& operator=(const LateGpus&) = delete;
  ~LateGpus();

  /// Those that are open by now.
  [[nodiscard]] Devices ready() const;
  /// Sleeps until the opening is over.
  [[nodiscard]] Devices wait() const;

  /// Runs `work`. If there are GPUs before it has returned, runs `join` with them on another
  /// thread, and with a Stop that says when it has. Rethrows what either throws.
  void beside(const std::function<void()>& work,
              const std::function<void(const Devices&, const Stop&)>& join) const;

 private:
  struct State {
    std::mutex mutex;
    std::condition_variable news;
    Devices gpus;
    bool is_wanted = true;
    bool is_opening = false;
    bool is_over = false;
  };

  std::shared_ptr<State> state_ = std::make_shared<State>();
  bool is_ending_;
  std::thread opener_;
};

/// The devices, and those of `late` that are open by now. It may be null.
Devices with_late(Devices devices, const LateGpus* late);

}  // namespace myrmex::core
