#include "portfolio/with_late_gpu.hpp"

#include <algorithm>

#include "portfolio/fallback.hpp"

namespace myrmex::core {

void with_late_gpu(const LateGpus& gpus, const std::function<void()>& on_cpu,
                   const std::function<void(Device&, const Stop&)>& on_gpu) {
  gpus.beside(on_cpu, [&](const Devices& opened, const Stop& until) {
    const auto sound = std::find_if(opened.begin(), opened.end(), [](const auto& gpu) {
      return &gpu->in_service() == gpu.get();
    });
    if (sound != opened.end()) {
      on_gpu(**sound, until);
    }
  });
}

JointRace race_with_late_gpu(std::span<const Member> members, const SearchContext& context,
                             const LateGpus& gpus,
                             const std::function<void(const std::string&)>& warn) {
  Pool& pool = *context.tasks.front().pool;
  std::vector<Member> kernels;
  std::copy_if(members.begin(), members.end(), std::back_inserter(kernels),
               [&](const Member& member) {
                 return member.is_kernel() && !(member.searches_tree() && pool.enumerates());
               });
  if (kernels.empty()) {
    return {run_race(members, context)};
  }
  std::atomic<bool> over = false;
  SearchContext on_cpu = context;
  on_cpu.stop = context.stop.or_when(over);
  JointRace race;
  uint64_t cpu_steps = 0;
  with_late_gpu(
      gpus, [&] { cpu_steps = run_race(members, on_cpu); },
      [&](Device& gpu, const Stop& until) {
        // With a seed of its own, or its first walkers would follow the CPU's.
        const Task task{&pool, derive_key(context.tasks.front().seed, stable_hash("gpu"), 0)};
        SearchContext on_gpu = context;
        on_gpu.tasks = {&task, 1};
        on_gpu.device = &gpu;
        on_gpu.threads = 1;
        on_gpu.stop = until;
        try {
          race = {run_race(kernels, on_gpu), &gpu};
          over = pool.settled();
        } catch (const DeviceFull&) {
          // The CPU has the same kernels.
        } catch (const DeviceFault& fault) {
          retire(gpu, fault, warn);
        }
      });
  race.steps += cpu_steps;
  return race;
}

}  // namespace myrmex::core
