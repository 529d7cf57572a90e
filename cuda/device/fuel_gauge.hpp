#pragma once

#include <algorithm>

#include "device/device.hpp"
#include "device/kernel_call.hpp"

namespace myrmex::core {

/// Finds the fuel with which a launch takes about one slice of time.
class FuelGauge {
 public:
  static constexpr uint32_t kLeastFuel = 2;

  /// Long enough to hide the cost of a launch, and short enough for deadlines and signals.
  static double usual_slice(const Device& device) { return device.is_host() ? 0.0002 : 0.004; }

  FuelGauge(const KernelCall& call, double slice_seconds)
      : slice_seconds_(slice_seconds), fuel_(call.first_fuel) {}

  [[nodiscard]] uint32_t fuel() const { return fuel_; }

  /// Only a launch that left work over says how far the fuel goes.
  void adapt(double seconds) {
    constexpr uint32_t kMostFuel = 1U << 16U;
    const double factor = std::min(slice_seconds_ / std::max(seconds, 1e-9), 2.0);
    fuel_ = std::clamp(static_cast<uint32_t>(factor * fuel_), kLeastFuel, kMostFuel);
  }

 private:
  double slice_seconds_;
  uint32_t fuel_;
};

}  // namespace myrmex::core
