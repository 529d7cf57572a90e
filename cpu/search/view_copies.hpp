#pragma once

#include <map>
#include <mutex>

#include "device/device.hpp"
#include "lowering/problem.hpp"

namespace myrmex::core {

/// The copies of views that devices hold, so that each is uploaded once. It must not outlive the
/// views. Any thread may call.
class ViewCopies {
 public:
  /// The view's address for the device's kernels.
  const std::byte* on(Device& device, const ViewAddress& view) {
    if (device.is_host() || view.device != nullptr) {
      return device.is_host() ? view.host : view.device;
    }
    const std::scoped_lock lock(mutex_);
    std::unique_ptr<Buffer>& copy = copies_[{&device, view.host}];
    if (!copy) {
      auto buffer = device.allocate(view.bytes);
      buffer->write(buffer->address(), std::span(view.host, view.bytes));
      copy = std::move(buffer);
    }
    return copy->address();
  }

 private:
  std::mutex mutex_;
  std::map<std::pair<const Device*, const std::byte*>, std::unique_ptr<Buffer>> copies_;
};

}  // namespace myrmex::core
