#include "device/late_gpus.hpp"

#include <future>

namespace myrmex::core {

LateGpus::LateGpus(std::function<Devices()> open, bool is_ending)
    : is_ending_(is_ending), opener_([state = state_, open = std::move(open)] {
        // A job that is over by then never loads the driver.
        constexpr auto kHeadStart = std::chrono::milliseconds(30);
        std::unique_lock lock(state->mutex);
        if (state->news.wait_for(lock, kHeadStart, [&] { return !state->is_wanted; })) {
          return;
        }
        state->is_opening = true;
        lock.unlock();
        Devices gpus = open();
        lock.lock();
        state->gpus = std::move(gpus);
        state->is_opening = false;
        state->is_over = true;
        state->news.notify_all();
      }) {}

LateGpus::~LateGpus() {
  std::unique_lock lock(state_->mutex);
  state_->is_wanted = false;
  state_->news.notify_all();
  const bool abandons = is_ending_ && state_->is_opening;
  lock.unlock();
  abandons ? opener_.detach() : opener_.join();
}

Devices LateGpus::ready() const {
  const std::scoped_lock lock(state_->mutex);
  return state_->gpus;
}

Devices LateGpus::wait() const {
  std::unique_lock lock(state_->mutex);
  state_->news.wait(lock, [&] { return state_->is_over; });
  return state_->gpus;
}

void LateGpus::beside(const std::function<void()>& work,
                      const std::function<void(const Devices&, const Stop&)>& join) const {
  std::unique_lock lock(state_->mutex);
  const bool is_hopeless = state_->is_over && state_->gpus.empty();
  lock.unlock();
  if (is_hopeless) {
    work();
    return;
  }
  std::atomic<bool> is_done = false;
  // Its destructor waits too, should `work` throw.
  std::future<void> joined = std::async(std::launch::async, [&] {
    std::unique_lock own(state_->mutex);
    state_->news.wait(own, [&] { return state_->is_over || is_done; });
    const Devices gpus = state_->gpus;
    own.unlock();
    if (!is_done && !gpus.empty()) {
      join(gpus, Stop(is_done));
    }
  });
  const auto finish = [&] {
    const std::scoped_lock own(state_->mutex);
    is_done = true;
    state_->news.notify_all();
  };
  try {
    work();
  } catch (...) {
    finish();
    throw;
  }
  finish();
  joined.get();
}

Devices with_late(Devices devices, const LateGpus* late) {
  for (const auto& gpu : late != nullptr ? late->ready() : Devices()) {
    devices.push_back(gpu);
  }
  return devices;
}

}  // namespace myrmex::core
