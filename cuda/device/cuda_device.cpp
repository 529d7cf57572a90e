#include "device/cuda_device.hpp"

#include <fmt/format.h>

#include <vector>

#include "device/cuda_entries.hpp"

namespace myrmex::core {
namespace {

/// Each host thread has a stream of its own, so the threads' kernels overlap.
cudaStream_t own_stream() { return cudaStreamPerThread; }

void check(cudaError_t status, std::string_view what) {
  if (status != cudaSuccess) {
    cudaGetLastError();  // Or an error that does not last would be blamed on CUB's next launch.
    throw DeviceFault(fmt::format("cuda: {} failed: {}", what, cudaGetErrorString(status)));
  }
}

/// CUDA keeps the current GPU per host thread.
void activate(int gpu) { check(cudaSetDevice(gpu), "selecting the GPU"); }

/// After a kernel's fault every call fails, those that give resources back too. Whoever was using
/// them has been told of it, so the destructors here and below ignore what their calls return.
class Event {
 public:
  /// Marks the work that the thread's stream has been given so far.
  static Event now() {
    Event event;
    cudaEvent_t created = nullptr;
    check(cudaEventCreateWithFlags(&created, cudaEventBlockingSync), "creating an event");
    event.handle_.reset(created);
    check(cudaEventRecord(created, own_stream()), "recording an event");
    return event;
  }

  /// Sleeps, where cudaStreamSynchronize would spin.
  void wait(std::string_view what) const { check(cudaEventSynchronize(handle_.get()), what); }

  [[nodiscard]] double seconds_after(const Event& earlier) const {
    float milliseconds = 0;
    check(cudaEventElapsedTime(&milliseconds, earlier.handle_.get(), handle_.get()),
          "timing a kernel");
    return milliseconds / 1e3;
  }

 private:
  struct Destroy {
    void operator()(cudaEvent_t event) const { cudaEventDestroy(event); }
  };

  std::unique_ptr<CUevent_st, Destroy> handle_;
};

class CudaBuffer final : public Buffer {
 public:
  CudaBuffer(int gpu, size_t bytes) : gpu_(gpu) {
    activate(gpu);
    void* memory = nullptr;
    const cudaError_t status = cudaMalloc(&memory, std::max<size_t>(bytes, 1));
    if (status == cudaErrorMemoryAllocation) {
      cudaGetLastError();
      throw DeviceFull(
          fmt::format("cuda: out of device memory while allocating {} kB", (bytes + 1023) >> 10U));
    }
    check(status, "allocating memory");
    set_memory({static_cast<std::byte*>(memory), bytes});
  }

  CudaBuffer(const CudaBuffer&) = delete;
  CudaBuffer& operator=(const CudaBuffer&) = delete;
  ~CudaBuffer() override {
    cudaSetDevice(gpu_);
    cudaFree(address());
  }

 private:
  void copy_in(void* to, const void* from, size_t bytes) override {
    copy(to, from, bytes, cudaMemcpyHostToDevice, "copying to the device");
  }
  void copy_out(void* to, const void* from, size_t bytes) const override {
    copy(to, from, bytes, cudaMemcpyDeviceToHost, "copying from the device");
  }

  /// The next launch may come from another thread, and so on another stream: hence the wait.
  void copy(void* to, const void* from, size_t bytes, cudaMemcpyKind kind, const char* what) const {
    if (bytes > 0) {
      activate(gpu_);
      check(cudaMemcpyAsync(to, from, bytes, kind, own_stream()), what);
      Event::now().wait(what);
    }
  }

  int gpu_;
};

class CudaDevice final : public Device {
 public:
  explicit CudaDevice(int gpu) : gpu_(gpu) {
    check(cudaGetDeviceProperties(&properties_, gpu), "reading the GPU's properties");
  }

  [[nodiscard]] std::string name() const override { return "cuda"; }
  [[nodiscard]] std::string description() const override {
    return fmt::format("{}, sm_{}{}", properties_.name, properties_.major, properties_.minor);
  }
  [[nodiscard]] bool is_host() const override { return false; }

  [[nodiscard]] uint32_t capacity(KernelId kernel, size_t hot_bytes) const override {
    activate(gpu_);
    uint32_t warps = 0;
    visit_kernel(kernel, [&]<class Kernel>(const Kernel*) {
      check(CudaLauncher<Kernel>::resident_warps(hot_bytes, warps), "asking for the occupancy");
    });
    return std::max(warps, 1U) * properties_.multiProcessorCount;
  }

  [[nodiscard]] size_t free_memory() const override {
    activate(gpu_);
    size_t free = 0;
    size_t total = 0;
    check(cudaMemGetInfo(&free, &total), "asking for the GPU's free memory");
    return free;
  }

  uint32_t select(const IsBusy& busy, uint32_t count, uint32_t* chosen,
                  std::unique_ptr<Buffer>& scratch) override {
    uint32_t selected = 0;
    call_cub("selecting walkers", scratch, std::span<uint32_t>(&selected, 1),
             [&](void* work, size_t& bytes, uint32_t* result) {
               return select_busy(work, bytes, busy, count, chosen, result, own_stream());
             });
    return selected;
  }

  void rank(const Walker* walkers, uint32_t per_problem, std::span<Standing> standings,
            std::unique_ptr<Buffer>& scratch) override {
    call_cub("ranking walkers", scratch, standings, [&](void* work, size_t& bytes, Standing* sums) {
      return sum_standings(work, bytes, walkers, per_problem,
                           static_cast<uint32_t>(standings.size()), sums, own_stream());
    });
  }

  /// A build for another architecture, or a faulty driver, can leave memory untouched.
  void test() {
    const auto result = allocate(sizeof(uint32_t));
    result->put(result->as<uint32_t>(), 0U);
    timed("running the start-up kernel",
          [&] { return count_sound_lanes(result->as<uint32_t>(), own_stream()); });
    if (result->get(result->as<uint32_t>()) != kLanes) {
      throw ResourceError("the start-up kernel gave a wrong result on " + description());
    }
  }

 private:
  [[nodiscard]] std::unique_ptr<Buffer> make_buffer(size_t bytes) override {
    return std::make_unique<CudaBuffer>(gpu_, bytes);
  }

  void run_stages(std::span<Stage> stages, const std::function<void()>& meanwhile) override {
    activate(gpu_);
    std::vector<Event> marks;
    marks.push_back(Event::now());
    for (const Stage& stage : stages) {
      visit_kernel(stage.kernel, [&]<class Kernel>(const Kernel*) {
        check(CudaLauncher<Kernel>::launch(stage.launch, own_stream()), "launching a kernel");
      });
      marks.push_back(Event::now());
    }
    if (meanwhile) {
      meanwhile();  // If it throws, cudaFree waits for the kernels before their memory goes.
    }
    marks.back().wait("running a kernel");
    for (size_t index = 0; index < stages.size(); ++index) {
      stages[index].seconds = marks[index + 1].seconds_after(marks[index]);
    }
  }

  template <class Enqueue>
  void timed(const char* what, const Enqueue& enqueue) {
    const Event start = Event::now();
    check(enqueue(), what);
    const Event end = Event::now();
    end.wait(what);
    count_launches(1, end.seconds_after(start), 0);
  }

  template <class Result, class Call>
  void call_cub(const char* what, std::unique_ptr<Buffer>& scratch, std::span<Result> results,
                const Call& call) {
    constexpr size_t kCubAlignment = 256;
    const size_t result_bytes = round_up(results.size_bytes(), kCubAlignment);
    activate(gpu_);
    size_t work_bytes = 0;
    check(call(nullptr, work_bytes, nullptr), what);
    if (!scratch || scratch->size() < result_bytes + work_bytes) {
      scratch = allocate(result_bytes + work_bytes);
    }
    timed(what, [&] {
      return call(scratch->address() + result_bytes, work_bytes, scratch->template as<Result>());
    });
    scratch->read(scratch->address(), results);
  }

  int gpu_;
  cudaDeviceProp properties_{};
};

}  // namespace

bool is_built_with_cuda() { return true; }

int count_cuda_devices() {
  int devices = 0;
  const cudaError_t status = cudaGetDeviceCount(&devices);
  if (status == cudaErrorInsufficientDriver) {
    throw ResourceError("no NVIDIA driver is installed, or it is too old for this build");
  }
  if (status != cudaSuccess) {
    throw ResourceError(fmt::format("no GPU was found: {}", cudaGetErrorString(status)));
  }
  return devices > 0 ? devices : throw ResourceError("no GPU was found");
}

std::unique_ptr<Device> open_cuda_device(int index) {
  count_cuda_devices();
  auto device = std::make_unique<CudaDevice>(index);
  device->test();
  return device;
}

}  // namespace myrmex::core
