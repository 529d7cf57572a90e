#include <cub/device/device_segmented_reduce.cuh>
#include <cub/device/device_select.cuh>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/iterator/transform_iterator.h>

#include "device/cuda_entries.hpp"
#include "device/cuda_warp.hpp"

namespace myrmex::core {
namespace {

using Counter = thrust::counting_iterator<uint32_t>;

struct StandingOf {
  const Walker* walkers;
  MYRMEX_INLINE Standing operator()(uint32_t slot) const { return Standing::of(walkers, slot); }
};

struct AddStandings {
  MYRMEX_INLINE Standing operator()(const Standing& a, const Standing& b) const { return a + b; }
};

struct Times {
  uint32_t factor;
  MYRMEX_INLINE uint32_t operator()(uint32_t index) const { return index * factor; }
};

__global__ void count_own_lanes(uint32_t* result) {
  const uint32_t column =
      CudaWarp::count_columns<uint32_t>(kLanes, [](uint32_t row) { return low_bits(row + 1); });
  const uint32_t correct = CudaWarp::lanes_equal(column + CudaWarp::lane(), kLanes);
  CudaWarp::once([&] { *result = count_bits(correct); });
}

}  // namespace

cudaError_t select_busy(void* work, size_t& bytes, const IsBusy& busy, uint32_t count,
                        uint32_t* chosen, uint32_t* selected, cudaStream_t stream) {
  // DeviceSelect::If would do, but its kernel spills registers.
  return cub::DeviceSelect::Flagged(work, bytes, Counter(0),
                                    thrust::make_transform_iterator(Counter(0), busy), chosen,
                                    selected, count, stream);
}

cudaError_t sum_standings(void* work, size_t& bytes, const Walker* walkers, uint32_t per_problem,
                          uint32_t problems, Standing* sums, cudaStream_t stream) {
  const auto each = thrust::make_transform_iterator(Counter(0), StandingOf{walkers});
  const auto starts = thrust::make_transform_iterator(Counter(0), Times{per_problem});
  return cub::DeviceSegmentedReduce::Reduce(work, bytes, each, sums, problems, starts, starts + 1,
                                            AddStandings(), Standing(), stream);
}

cudaError_t count_sound_lanes(uint32_t* result, cudaStream_t stream) {
  void* arguments[] = {&result};
  return cudaLaunchKernel(count_own_lanes, 1, kLanes, arguments, 0, stream);
}

}  // namespace myrmex::core
