// What the batch driver needs from a back end.
#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <span>
#include <string>

#include "kernels/common/kernel_id.hpp"
#include "kernels/common/standing.hpp"
#include "myrmex/error.hpp"

namespace myrmex::core {

/// A core is taken to be as fast as so many warps, so fewer walkers do not pay on a GPU.
constexpr uint32_t kWarpsPerCore = 32;

/// A call on the device failed.
class DeviceFault : public ResourceError {
 public:
  using ResourceError::ResourceError;
};

/// There is too little device memory, and nothing else is wrong. A smaller batch may still fit.
class DeviceFull : public DeviceFault {
 public:
  using DeviceFault::DeviceFault;
};

/// The device gave a result that a check contradicts, so its other results are in doubt too.
class Disagreement : public DeviceFault {
 public:
  using DeviceFault::DeviceFault;
};

/// What has passed between the host and a device. Any thread may count.
struct Traffic {
  std::atomic<uint64_t> launches = 0;
  std::atomic<uint64_t> synchronisations = 0;  ///< Times that the host has waited for kernels.
  std::atomic<uint64_t> allocations = 0;
  std::atomic<uint64_t> bytes_to_device = 0;
  std::atomic<uint64_t> bytes_to_host = 0;
  std::atomic<double> kernel_seconds = 0;
};

/// Device memory, aligned for an Arena. Its contents start undefined.
class Buffer {
 public:
  virtual ~Buffer() = default;

  [[nodiscard]] std::byte* address() const { return memory_.data(); }
  [[nodiscard]] size_t size() const { return memory_.size(); }
  template <class T>
  [[nodiscard]] T* as() const {
    return reinterpret_cast<T*>(address());
  }

  /// `to` and `from` are device addresses within this buffer.
  template <class T>
  void write(void* to, std::span<T> items) {
    MYRMEX_ASSERT(holds(to, items.size_bytes()));
    traffic_->bytes_to_device += items.size_bytes();
    copy_in(to, items.data(), items.size_bytes());
  }
  template <class T>
  void read(const void* from, std::span<T> items) const {
    MYRMEX_ASSERT(holds(from, items.size_bytes()));
    traffic_->bytes_to_host += items.size_bytes();
    copy_out(items.data(), from, items.size_bytes());
  }
  template <class T>
  void put(T* to, const T& item) {
    write(to, std::span<const T>(&item, 1));
  }
  template <class T>
  [[nodiscard]] T get(const T* from) const {
    T item;
    read(from, std::span<T>(&item, 1));
    return item;
  }

 protected:
  void set_memory(std::span<std::byte> memory) { memory_ = memory; }

 private:
  friend class Device;

  [[nodiscard]] bool holds(const void* first, size_t bytes) const {
    const size_t offset =
        reinterpret_cast<uintptr_t>(first) - reinterpret_cast<uintptr_t>(address());
    return offset <= size() && bytes <= size() - offset;
  }

  virtual void copy_in(void* to, const void* from, size_t bytes) = 0;
  virtual void copy_out(void* to, const void* from, size_t bytes) const = 0;

  std::span<std::byte> memory_;
  std::shared_ptr<Traffic> traffic_;
};

/// Whether a walker has work left before the step target.
struct IsBusy {
  const Walker* walkers;
  const bool* closed;  ///< Per problem.
  uint64_t step_target;

  MYRMEX_INLINE bool operator()(uint32_t slot) const {
    const Walker& walker = walkers[slot];
    return walker.is_short_of(step_target) && !closed[walker.problem_index];
  }
};

/// One launch of a sequence.
struct Stage {
  KernelId kernel;
  Launch launch;
  /// Reading a clock costs as much as a small launch. Without it, the time may go to the next
  /// stage.
  bool is_timed = true;
  double seconds = 0;  ///< What it last took on the device.
};

/// Several threads may use one device at once, each on buffers of its own. Every call returns when
/// its work is done, sleeps while it waits, and throws DeviceFault if the work failed.
class Device {
 public:
  virtual ~Device() = default;

  /// "cpu", "cuda" or "emulated".
  [[nodiscard]] virtual std::string name() const = 0;
  [[nodiscard]] virtual std::string description() const = 0;
  /// Then host pointers are device pointers, and a launch runs on the calling thread alone.
  [[nodiscard]] virtual bool is_host() const = 0;
  /// The walkers of a kernel that the device runs at one time, if each has so much hot state.
  [[nodiscard]] virtual uint32_t capacity(KernelId kernel, size_t hot_bytes) const = 0;
  [[nodiscard]] virtual size_t free_memory() const = 0;

  /// Throws DeviceFull if there is no room.
  [[nodiscard]] std::unique_ptr<Buffer> allocate(size_t bytes);
  /// Runs the stages one after the other. The host does `meanwhile` while they run.
  void run(std::span<Stage> stages, const std::function<void()>& meanwhile = {});
  /// Returns the seconds that it took on the device.
  double launch(KernelId kernel, const Launch& launch);

  /// Writes the slots of the busy ones among `count` walkers to `chosen`, and returns how many.
  /// `scratch` is kept by the caller between calls, so that the device need not allocate.
  virtual uint32_t select(const IsBusy& busy, uint32_t count, uint32_t* chosen,
                          std::unique_ptr<Buffer>& scratch) = 0;
  /// Sums each run of `per_problem` walkers into `standings`, which is on the host.
  virtual void rank(const Walker* walkers, uint32_t per_problem, std::span<Standing> standings,
                    std::unique_ptr<Buffer>& scratch) = 0;

  [[nodiscard]] const Traffic& traffic() const { return *traffic_; }

  /// Where work goes on if this device fails. Without one, a fault ends the work.
  void set_fallback(std::shared_ptr<Device> fallback) { fallback_ = std::move(fallback); }
  [[nodiscard]] Device* fallback() const { return fallback_.get(); }
  /// From now on `in_service` is the fallback. True for the first caller.
  bool retire() { return !retired_.exchange(true); }
  [[nodiscard]] Device& in_service() { return retired_ ? *fallback_ : *this; }

 protected:
  /// Launches that the host has waited for together. `run` counts its own.
  void count_launches(size_t launches, double seconds, size_t bytes_to_host = 0);

 private:
  [[nodiscard]] virtual std::unique_ptr<Buffer> make_buffer(size_t bytes) = 0;
  virtual void run_stages(std::span<Stage> stages, const std::function<void()>& meanwhile) = 0;

  std::shared_ptr<Traffic> traffic_ = std::make_shared<Traffic>();
  std::shared_ptr<Device> fallback_;
  std::atomic<bool> retired_ = false;
};

}  // namespace myrmex::core
