#include <cub/device/device_segmented_reduce.cuh>
#include <cub/device/device_select.cuh>
#include <cuda_runtime.h>

#include "device/cuda_device.hpp"
#include "device/thrust_device.hpp"

namespace myrmex::core {
namespace {

void check(cudaError_t status, const char* what) {
  if (status != cudaSuccess) {
    throw DeviceFault(std::string(what) + ": " + cudaGetErrorString(status));
  }
}

/// Each host thread has a stream of its own, so the threads' kernels overlap.
void finish(const char* what) {
  check(cudaGetLastError(), what);
  check(cudaStreamSynchronize(cudaStreamPerThread), what);
}

template <class Kernel>
__global__ void __launch_bounds__(Grid::kMostWarpsPerBlock* kLanes, 1)
    run_grid(const Launch launch, const Grid grid) {
  extern __shared__ __align__(Arena::kAlignment) std::byte shared[];
  run_thread<Kernel>(launch, grid, blockIdx.x, shared);
}

__global__ void count_own_lanes(uint32_t* result) {
  const uint32_t column =
      CudaWarp::count_columns<uint32_t>(kLanes, [](uint32_t row) { return low_bits(row + 1); });
  const uint32_t correct = CudaWarp::lanes_equal(column + CudaWarp::lane(), kLanes);
  CudaWarp::once([&] { *result = count_bits(correct); });
}

struct AddStandings {
  MYRMEX_INLINE Standing operator()(const Standing& a, const Standing& b) const { return a + b; }
};

class CudaRuntime {
 public:
  static constexpr const char* kName = "cuda";

  explicit CudaRuntime(int index) : index_(index) {
    check(cudaGetDeviceProperties(&properties_, index), "reading the GPU's properties");
  }

  /// CUDA keeps the current GPU per host thread.
  void activate() const { check(cudaSetDevice(index_), "selecting the GPU"); }
  /// The allocation itself finds out whether there is room.
  void admit(size_t /*bytes*/) const {}

  [[nodiscard]] std::string description() const {
    return std::string(properties_.name) + ", sm_" + std::to_string(properties_.major) +
           std::to_string(properties_.minor);
  }

  /// Registers and shared memory leave room for about this many warps per multiprocessor.
  [[nodiscard]] uint32_t capacity() const { return 16 * properties_.multiProcessorCount; }

  [[nodiscard]] size_t free_memory() const {
    size_t free = 0;
    size_t total = 0;
    check(cudaMemGetInfo(&free, &total), "asking for the GPU's free memory");
    return free;
  }

  template <class Kernel>
  void launch(const Launch& launch, const Grid& grid) const {
    run_grid<Kernel>
        <<<grid.blocks, grid.threads_per_block(), grid.shared_bytes(), cudaStreamPerThread>>>(
            launch, grid);
    finish("running a kernel");
  }

  template <class Input>
  void select_if(void* work, size_t& bytes, Input input, uint32_t* output, uint32_t* selected,
                 uint32_t count, const IsBusy& busy) const {
    // DeviceSelect::If would do, but its kernel spills registers.
    check(
        cub::DeviceSelect::Flagged(work, bytes, input, thrust::make_transform_iterator(input, busy),
                                   output, selected, count, cudaStreamPerThread),
        "selecting walkers");
    finish("selecting walkers");
  }

  template <class Input, class Starts>
  void sum_segments(void* work, size_t& bytes, Input input, Standing* sums, uint32_t segments,
                    Starts starts) const {
    check(cub::DeviceSegmentedReduce::Reduce(work, bytes, input, sums, segments, starts, starts + 1,
                                             AddStandings(), Standing(), cudaStreamPerThread),
          "ranking walkers");
    finish("ranking walkers");
  }

 private:
  int index_;
  cudaDeviceProp properties_{};
};

}  // namespace

int count_cuda_devices() {
  int devices = 0;
  const cudaError_t status = cudaGetDeviceCount(&devices);
  if (status == cudaErrorInsufficientDriver) {
    throw ResourceError("no NVIDIA driver is installed, or it is too old for this build");
  }
  check(status, "no GPU was found");
  return devices > 0 ? devices : throw ResourceError("no GPU was found");
}

std::unique_ptr<Device> open_cuda_device(int index) {
  count_cuda_devices();
  auto device = std::make_unique<ThrustDevice<CudaRuntime>>(CudaRuntime(index));
  // A build for another architecture, or a faulty driver, can leave memory untouched.
  const auto result = device->allocate(sizeof(uint32_t));
  count_own_lanes<<<1, kLanes, 0, cudaStreamPerThread>>>(result->as<uint32_t>());
  finish("running the start-up kernel");
  uint32_t lanes = 0;
  result->read(0, std::as_writable_bytes(std::span(&lanes, 1)));
  if (lanes != kLanes) {
    throw ResourceError("the start-up kernel gave a wrong result on " + device->description());
  }
  return device;
}

}  // namespace myrmex::core
