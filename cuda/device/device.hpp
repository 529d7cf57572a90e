// What the batch driver needs from a back end.
#pragma once

#include <atomic>
#include <memory>
#include <span>
#include <string>

#include "kernels/common/walker.hpp"
#include "kernels/kernel_id.hpp"
#include "myrmex/error.hpp"

namespace myrmex::core {

/// A call on the device failed, or gave a result that the checker contradicts.
class DeviceFault : public ResourceError {
 public:
  using ResourceError::ResourceError;
};

/// A smaller batch may still fit.
class DeviceFull : public DeviceFault {
 public:
  using DeviceFault::DeviceFault;
};

/// Device memory, aligned for an Arena. Its contents start undefined.
class Buffer {
 public:
  virtual ~Buffer() = default;
  [[nodiscard]] virtual std::byte* address() = 0;
  [[nodiscard]] virtual size_t size() const = 0;
  virtual void write(size_t offset, std::span<const std::byte> bytes) = 0;
  virtual void read(size_t offset, std::span<std::byte> bytes) const = 0;

  template <class T>
  [[nodiscard]] T* as() {
    return reinterpret_cast<T*>(address());
  }
};

/// The sum of the walkers on one problem. Adding is associative and commutative.
struct Standing {
  uint64_t steps = 0;
  uint64_t best_score = kNoScore;
  uint32_t best_walker = ~0U;  ///< Of equals, the first.

  MYRMEX_INLINE static Standing of(const Walker* walkers, uint32_t slot) {
    return {walkers[slot].progress.steps, walkers[slot].progress.best_score, slot};
  }

  MYRMEX_INLINE friend Standing operator+(const Standing& a, const Standing& b) {
    const bool a_leads =
        a.best_score != b.best_score ? a.best_score < b.best_score : a.best_walker < b.best_walker;
    return {a.steps + b.steps, a_leads ? a.best_score : b.best_score,
            a_leads ? a.best_walker : b.best_walker};
  }
};

/// Whether a walker has work left before the step target.
struct IsBusy {
  const Walker* walkers;
  const bool* closed;  ///< Per problem.
  uint64_t step_target;

  MYRMEX_INLINE bool operator()(uint32_t slot) const {
    const Walker& walker = walkers[slot];
    return !closed[walker.problem_index] && walker.progress.best_score != 0 &&
           walker.progress.target_met < step_target;
  }
};

/// Several threads may use one device at once, each on buffers of its own. Every call returns when
/// its work is done, and throws DeviceFault if that failed.
class Device {
 public:
  virtual ~Device() = default;

  /// "cpu", "cuda" or "emulated".
  [[nodiscard]] virtual std::string name() const = 0;
  [[nodiscard]] virtual std::string description() const = 0;
  /// Then host pointers are device pointers, and a launch runs on the calling thread alone.
  [[nodiscard]] virtual bool is_host() const = 0;
  /// The walkers that it takes for one launch to keep the device busy.
  [[nodiscard]] virtual uint32_t capacity() const = 0;
  [[nodiscard]] virtual size_t free_memory() const = 0;

  [[nodiscard]] virtual std::unique_ptr<Buffer> allocate(size_t bytes) = 0;
  virtual void launch(KernelId kernel, const Launch& launch) = 0;

  /// Writes the slots of the busy ones among `count` walkers to `chosen`, and returns how many.
  /// `scratch` is kept by the caller between calls, so that the device need not allocate.
  virtual uint32_t select(const IsBusy& busy, uint32_t count, uint32_t* chosen,
                          std::unique_ptr<Buffer>& scratch) = 0;
  /// Sums each run of `per_problem` walkers into `standings`, which is on the host.
  virtual void rank(const Walker* walkers, uint32_t per_problem, std::span<Standing> standings,
                    std::unique_ptr<Buffer>& scratch) = 0;

  /// Where work goes on if this device fails. Without one, a fault ends the work.
  void set_fallback(std::unique_ptr<Device> fallback) { fallback_ = std::move(fallback); }
  [[nodiscard]] Device* fallback() const { return fallback_.get(); }
  /// From now on `in_service` is the fallback. True for the first caller.
  bool retire() { return !retired_.exchange(true); }
  [[nodiscard]] Device& in_service() { return retired_ ? *fallback_ : *this; }

 private:
  std::unique_ptr<Device> fallback_;
  std::atomic<bool> retired_ = false;
};

}  // namespace myrmex::core
