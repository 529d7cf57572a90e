// A Device whose batches live in Thrust vectors. nvcc compiles it for the GPU, and the host
// compiler for emulation. Only the `Runtime` differs: the launch itself and the calls into CUB.
#pragma once

#include <thrust/copy.h>
#include <thrust/device_vector.h>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/iterator/transform_iterator.h>
#include <thrust/system_error.h>

#include "device/device.hpp"
#include "device/grid.hpp"
#include "kernels/catalogue.hpp"
#include "myrmex/error.hpp"

namespace myrmex::core {

template <class Runtime>
class ThrustDevice final : public Device {
 public:
  explicit ThrustDevice(Runtime runtime) : runtime_(std::move(runtime)) {}

  [[nodiscard]] std::string name() const override { return Runtime::kName; }
  [[nodiscard]] std::string description() const override { return runtime_.description(); }
  [[nodiscard]] bool is_host() const override { return false; }
  [[nodiscard]] uint32_t capacity() const override { return runtime_.capacity(); }
  [[nodiscard]] size_t free_memory() const override {
    runtime_.activate();
    return runtime_.free_memory();
  }

  [[nodiscard]] std::unique_ptr<Buffer> allocate(size_t bytes) override {
    return checked("allocating " + std::to_string(bytes >> 20U) + " MB", [&] {
      runtime_.activate();
      runtime_.admit(bytes);
      return std::make_unique<Vector>(bytes);
    });
  }

  void launch(KernelId kernel, const Launch& launch) override {
    runtime_.activate();
    visit_kernel(kernel,
                 [&](auto tag) { runtime_.template launch<decltype(tag)>(launch, Grid(launch)); });
  }

  uint32_t select(const IsBusy& busy, uint32_t count, uint32_t* chosen,
                  std::unique_ptr<Buffer>& scratch) override {
    uint32_t selected = 0;
    with_scratch(scratch, std::span(&selected, 1),
                 [&](void* work, size_t& bytes, uint32_t* result) {
                   runtime_.select_if(work, bytes, Counter(0), chosen, result, count, busy);
                 });
    return selected;
  }

  void rank(const Walker* walkers, uint32_t per_problem, std::span<Standing> standings,
            std::unique_ptr<Buffer>& scratch) override {
    const auto each = THRUST_NS_QUALIFIER::make_transform_iterator(Counter(0), StandingOf{walkers});
    const auto starts =
        THRUST_NS_QUALIFIER::make_transform_iterator(Counter(0), Times{per_problem});
    with_scratch(scratch, standings, [&](void* work, size_t& bytes, Standing* result) {
      runtime_.sum_segments(work, bytes, each, result, static_cast<uint32_t>(standings.size()),
                            starts);
    });
  }

  struct StandingOf {
    const Walker* walkers;
    MYRMEX_INLINE Standing operator()(uint32_t slot) const { return Standing::of(walkers, slot); }
  };

  struct Times {
    uint32_t factor;
    MYRMEX_INLINE uint32_t operator()(uint32_t index) const { return index * factor; }
  };

 private:
  using Counter = THRUST_NS_QUALIFIER::counting_iterator<uint32_t>;

  template <class Action>
  static auto checked(const std::string& what, const Action& action) {
    try {
      return action();
    } catch (const std::bad_alloc&) {
      throw DeviceFull(std::string(Runtime::kName) + ": out of device memory while " + what);
    } catch (const THRUST_NS_QUALIFIER::system_error& error) {
      throw DeviceFault(std::string(Runtime::kName) + ": " + what + " failed: " + error.what());
    }
  }

  class Vector final : public Buffer {
   public:
    explicit Vector(size_t bytes) : bytes_(bytes + Arena::kAlignment), size_(bytes) {
      const auto start = reinterpret_cast<uintptr_t>(bytes_.data().get());
      skipped_ = round_up<size_t>(start, Arena::kAlignment) - start;
    }

    [[nodiscard]] std::byte* address() override {
      return reinterpret_cast<std::byte*>(bytes_.data().get() + skipped_);
    }
    [[nodiscard]] size_t size() const override { return size_; }

    void write(size_t offset, std::span<const std::byte> bytes) override {
      checked("copying to the device", [&] {
        THRUST_NS_QUALIFIER::copy_n(reinterpret_cast<const uint8_t*>(bytes.data()), bytes.size(),
                                    bytes_.data() + static_cast<ptrdiff_t>(skipped_ + offset));
      });
    }

    void read(size_t offset, std::span<std::byte> bytes) const override {
      checked("copying from the device", [&] {
        THRUST_NS_QUALIFIER::copy_n(bytes_.data() + static_cast<ptrdiff_t>(skipped_ + offset),
                                    bytes.size(), reinterpret_cast<uint8_t*>(bytes.data()));
      });
    }

   private:
    THRUST_NS_QUALIFIER::device_vector<uint8_t> bytes_;
    size_t size_;
    size_t skipped_ = 0;
  };

  /// CUB's convention: a call without work space only reports how much it needs.
  template <class Result, size_t kExtent, class Call>
  void with_scratch(std::unique_ptr<Buffer>& scratch, std::span<Result, kExtent> results,
                    const Call& call) {
    const size_t result_bytes = round_up(results.size_bytes(), Arena::kAlignment);
    runtime_.activate();
    size_t work_bytes = 0;
    call(nullptr, work_bytes, static_cast<Result*>(nullptr));
    if (!scratch || scratch->size() < result_bytes + work_bytes) {
      scratch = allocate(result_bytes + work_bytes);
    }
    call(scratch->address() + result_bytes, work_bytes, scratch->template as<Result>());
    scratch->read(0, std::as_writable_bytes(results));
  }

  Runtime runtime_;
};

}  // namespace myrmex::core
