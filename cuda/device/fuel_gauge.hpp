// Fuel decides where a walker pauses and never what it finds, so it may depend on the clock.
#pragma once

#include <algorithm>

#include "device/device.hpp"
#include "device/kernel_call.hpp"

namespace myrmex::core {

/// Finds the fuel with which a launch takes about one slice of time.
class FuelGauge {
 public:
  /// A turn meets its target only if fuel is left, and seeing that it has met it may burn a unit.
  static constexpr uint32_t kLeastFuel = 2;

  /// Long enough to hide the cost of a launch, and short enough for deadlines and signals.
  static double usual_slice(const Device& device) {
    return device.is_host() ? kHostSliceSeconds : kDeviceSliceSeconds;
  }

  FuelGauge(const KernelCall& call, double slice_seconds)
      : slice_seconds_(slice_seconds), fuel_(call.first_fuel) {}

  [[nodiscard]] uint32_t fuel() const { return fuel_; }

  /// Only a launch that left work over says how far the fuel goes.
  void adapt(double seconds) {
    const double factor = std::min(slice_seconds_ / std::max(seconds, kLeastSeconds), kMostGrowth);
    fuel_ = std::clamp(static_cast<uint32_t>(factor * fuel_), kLeastFuel, kMostFuel);
  }

 private:
  /// A launch costs the host a call, and a GPU a round trip to its driver.
  static constexpr double kHostSliceSeconds = 0.0002;
  static constexpr double kDeviceSliceSeconds = 0.004;
  /// Units differ in cost, so a launch of cheap ones must not make the next far too long.
  static constexpr double kMostGrowth = 2;
  static constexpr uint32_t kMostFuel = 1U << 16U;
  static constexpr double kLeastSeconds = 1e-9;  ///< A clock may show none at all.

  double slice_seconds_;
  uint32_t fuel_;
};

}  // namespace myrmex::core
