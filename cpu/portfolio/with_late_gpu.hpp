// Lets a GPU that is opened in the background join a search that the CPU has begun.
#pragma once

#include "device/late_gpus.hpp"
#include "portfolio/schedulers.hpp"

namespace myrmex::core {

/// Runs `on_cpu`. If a GPU is in service before that has returned, runs `on_gpu` beside it, with a
/// Stop that says when it has.
void with_late_gpu(const LateGpus& gpus, const std::function<void()>& on_cpu,
                   const std::function<void(Device&, const Stop&)>& on_gpu);

struct JointRace {
  uint64_t steps = 0;
  const Device* gpu = nullptr;  ///< If one took part, and did not fail.
};

/// A race on the CPU, and from when it is open another on the GPU, of the same kernels and on the
/// same pool. A GPU that fails is retired, and the CPU goes on.
JointRace race_with_late_gpu(std::span<const Member> members, const SearchContext& context,
                             const LateGpus& gpus,
                             const std::function<void(const std::string&)>& warn);

}  // namespace myrmex::core
