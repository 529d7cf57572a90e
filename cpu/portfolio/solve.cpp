#include "portfolio/solve.hpp"

#include <algorithm>
#include <deque>

#include "portfolio/schedulers.hpp"
#include "solvers/kernel_search.hpp"

namespace myrmex {
namespace {

Result conclude(const Pool& pool, const Effort& effort, const Lineup& lineup,
                const Device& device) {
  Result result = pool.result();
  if (result.solver.empty()) {
    result.solver = lineup.name();
  }
  result.backend = device.name();
  result.steps = effort.steps;
  result.seconds = effort.seconds;
  return result;
}

/// How many problems like this one to solve side by side.
size_t group_size(std::span<const Member> members, const Problem& problem, const Device& device,
                  const BatchLimits& limits) {
  const bool uses_host = !std::all_of(members.begin(), members.end(),
                                      [](const Member& member) { return member.is_kernel(); });
  // Problems that took turns on one core would share a time limit that is meant for each.
  if (device.is_host() || (uses_host && limits.seconds)) {
    return 1;
  }
  size_t bytes = 1;
  size_t walkers = 1;
  for (const Member& member : members) {
    if (member.is_kernel()) {
      bytes +=
          member.walkers(1) * walker_bytes(member.solver->kernel(*member.settings), problem, {});
      walkers = std::max<size_t>(walkers, member.walkers(1));
    }
  }
  // Other threads may be claiming memory at the same moment.
  return std::max<size_t>(std::min(device.free_memory() / 4 / bytes, device.capacity() / walkers),
                          1);
}

}  // namespace

Result solve(const Problem& problem, const Lineup& lineup, Device& device,
             const SolveOptions& options) {
  const std::vector<Member> members = lineup.members_for(problem);
  Pool pool(problem);
  const Task task{&pool, options.seed};
  const SearchContext context{{}, {&task, 1}, &device, {}, options.stop};
  const Effort effort = options.steps
                            ? run_in_lockstep(members, context, *options.steps, options.threads)[0]
                            : run_race(members, context, options.threads);
  return conclude(pool, effort, lineup, device);
}

std::vector<Result> solve_batch(const Problems& problems, std::span<const uint64_t> seeds,
                                const Lineup& lineup, Device& device, const BatchLimits& limits) {
  std::vector<Result> results;
  while (results.size() < problems.size()) {
    const size_t first = results.size();
    const std::vector<Member> members = lineup.members_for(*problems[first]);
    const size_t count =
        std::min(problems.size() - first, group_size(members, *problems[first], device, limits));
    std::deque<Pool> pools;
    std::vector<Task> tasks;
    for (size_t index = first; index < first + count; ++index) {
      tasks.push_back({&pools.emplace_back(*problems[index]), seeds[index]});
    }
    const SearchContext context{
        {}, tasks, &device, {}, limits.seconds ? limits.stop.within(*limits.seconds) : limits.stop};
    const auto efforts = run_in_lockstep(members, context, limits.steps.value_or(~uint64_t{0}), 1);
    for (size_t index = 0; index < count; ++index) {
      results.push_back(conclude(pools[index], efforts[index], lineup, device));
    }
  }
  return results;
}

}  // namespace myrmex
