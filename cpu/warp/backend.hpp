#pragma once

#include <string>

#include "device/device.hpp"

namespace myrmex {

struct Backend {
  std::shared_ptr<Device> device;
  /// Which one it is and, under `auto`, why: "cpu (avx2), because ...".
  std::string explanation;
};

/// `name` is auto, cuda, cpu or emulated; `simd_target` applies to the CPU. Throws InputError for
/// another name, and ResourceError if the back end cannot run here.
Backend open_backend(const std::string& name, const std::string& simd_target = {});

}  // namespace myrmex
