#pragma once

#include <functional>

#include "device/device.hpp"

namespace myrmex::core {

/// For a device that has a fallback.
inline void retire(Device& device, const DeviceFault& fault,
                   const std::function<void(const std::string&)>& warn) {
  if (device.retire() && warn) {
    warn(std::string(fault.what()) + "; going on with the CPU");
  }
}

/// Runs `action` on the device. If the device fails and has a fallback, runs it again there, and
/// sends all later work there too. A lack of memory moves this one piece of work alone, and is
/// passed to the caller instead if it `can_shrink` the batch.
template <class Action>
auto with_fallback(Device& device, bool can_shrink,
                   const std::function<void(const std::string&)>& warn, const Action& action) {
  Device& first = device.in_service();
  try {
    return action(first);
  } catch (const DeviceFault& fault) {
    const bool is_full = dynamic_cast<const DeviceFull*>(&fault) != nullptr;
    if (first.fallback() == nullptr || (is_full && can_shrink)) {
      throw;
    }
    if (!is_full) {
      retire(first, fault, warn);
    }
    return action(*first.fallback());
  }
}

}  // namespace myrmex::core
