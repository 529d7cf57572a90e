#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <exception>

namespace myrmex::core {

using Clock = std::chrono::steady_clock;

inline double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

/// Thrown by phases that have no partial result to keep, such as reading.
class Interrupted : public std::exception {
 public:
  [[nodiscard]] const char* what() const noexcept override { return "interrupted"; }
};

/// Says when to stop: at a wall-clock deadline, or when a flag is raised. Any thread may ask.
class Stop {
 public:
  /// Seconds that stand for no deadline. They are 31 years, which the clock can still add.
  static constexpr double kForever = 1e9;

  Stop() = default;
  explicit Stop(const std::atomic<bool>& flag) : flag_(&flag) {}

  /// Also stops `seconds` from now.
  [[nodiscard]] Stop within(double seconds) const {
    Stop sooner = *this;
    if (seconds < kForever) {
      const auto span = std::chrono::duration<double>(seconds);
      sooner.deadline_ =
          std::min(deadline_, Clock::now() + std::chrono::duration_cast<Clock::duration>(span));
    }
    return sooner;
  }

  /// Also stops when `flag` is raised. This object must outlive the result.
  [[nodiscard]] Stop or_when(const std::atomic<bool>& flag) const {
    Stop sooner(flag);
    sooner.deadline_ = deadline_;
    sooner.outer_ = this;
    return sooner;
  }

  [[nodiscard]] bool requested() const {
    for (const Stop* stop = this; stop != nullptr; stop = stop->outer_) {
      if (stop->flag_ != nullptr && stop->flag_->load(std::memory_order_relaxed)) {
        return true;
      }
    }
    return deadline_ != Clock::time_point::max() && Clock::now() >= deadline_;
  }

  void throw_if_requested() const {
    if (requested()) {
      throw Interrupted();
    }
  }

 private:
  Clock::time_point deadline_ = Clock::time_point::max();
  const std::atomic<bool>* flag_ = nullptr;
  const Stop* outer_ = nullptr;
};

/// Lets a tight loop honour a Stop without reading the clock on every pass.
class StopPoller {
 public:
  explicit StopPoller(const Stop& stop) : stop_(stop) {}

  /// Counts `work` units of a few nanoseconds each, and throws Interrupted when it is time.
  void tick(size_t work = 1) {
    work_ += work;
    if (work_ >= kWorkPerLook) {
      work_ = 0;
      stop_.throw_if_requested();
    }
  }

 private:
  static constexpr size_t kWorkPerLook = 1U << 15U;

  Stop stop_;
  size_t work_ = 0;
};

}  // namespace myrmex::core
