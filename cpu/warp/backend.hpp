#pragma once

#include <string>
#include <vector>

#include "device/device.hpp"

namespace myrmex::core {

struct BackendChoice {
  static constexpr int kAllGpus = -1;

  std::string name = "auto";     ///< auto, cuda, cpu or emulated
  std::string simd_target = {};  ///< For the CPU. Empty takes the fastest.
  int gpu = 0;                   ///< Counted round the visible ones, so a local rank will do.
};

struct Backend {
  std::vector<std::shared_ptr<Device>> devices;
  /// Which one it is and, under `auto`, why: "cpu (avx2), because ...".
  std::string explanation;

  [[nodiscard]] const std::shared_ptr<Device>& device() const { return devices.front(); }
};

/// Throws InputError for an unknown name, and ResourceError if the back end cannot run here.
Backend open_backend(const BackendChoice& choice);

}  // namespace myrmex::core
