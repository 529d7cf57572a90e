// Opens the devices of the back end that the user has asked for.
#pragma once

#include <string>
#include <vector>

#include "device/late_gpus.hpp"

namespace myrmex::core {

struct BackendChoice {
  static constexpr int kAllGpus = -1;

  std::string name = "auto";     ///< auto, cuda, cpu or emulated
  std::string simd_target = {};  ///< For the CPU. Empty takes the fastest.
  int gpu = 0;                   ///< Counted round the visible ones, so a local rank will do.
  /// Told of GPUs that join or cannot be used, and under `auto` from another thread.
  std::function<void(const std::string&)> note = {};
  /// The process ends with the Backend, so nothing need wait for a GPU that is being opened.
  bool is_for_whole_process = false;
};

struct Backend {
  Devices devices;
  std::shared_ptr<Device> host;  ///< The CPU. It may be among the devices.
  /// Which one it is and, under `auto`, why: "cpu (avx2), because ...".
  std::string explanation;
  /// Under `auto`, work starts on the CPU, and these join it. They fall back on the CPU.
  std::shared_ptr<LateGpus> late_gpus = {};

  [[nodiscard]] const std::shared_ptr<Device>& device() const { return devices.front(); }
};

/// Such as "cuda (NVIDIA A100, sm_80)".
std::string describe(const Devices& devices);

/// Throws InputError for an unknown name, and ResourceError if the back end cannot run here.
Backend open_backend(const BackendChoice& choice);

}  // namespace myrmex::core
