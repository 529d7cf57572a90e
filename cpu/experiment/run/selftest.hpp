#pragma once

#include <string>
#include <vector>

#include "device/device.hpp"

namespace myrmex::core {

struct SelfTestResult {
  std::string name;
  std::string failure = {};  ///< Empty if it passed.
  double seconds = 0;
  double work = 0;
  std::string unit = "steps";
};

/// Runs every kernel on instances of several shapes on both devices, and compares the results.
/// `show` gets each as soon as it is known.
void run_selftest(Device& device, Device& reference,
                  const std::function<void(const SelfTestResult&)>& show);

}  // namespace myrmex::core
