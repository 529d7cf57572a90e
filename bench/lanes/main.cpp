// Counts how the kernels use a GPU's lanes and memory, under emulation. Prints a JSON line for
// each kernel that is named, or else for all.
#include <fmt/format.h>

#include <set>

#include "access_log.hpp"
#include "solvers/kernel_search.hpp"
#include "tests/support/fixtures.hpp"

namespace myrmex::core::lanes {
namespace {

/// Runs one walker until `steps`, and returns how many it has made.
uint64_t run_to(uint64_t steps, KernelId kernel, Launch& launch) {
  launch.step_target = steps;
  const Progress& progress = launch.walkers->progress;
  while (progress.target_met < steps && progress.best_score != 0) {
    launch_logged(kernel, launch);
  }
  return progress.steps;
}

/// The first steps, which set the walker up, are not counted.
void count(const std::string& solver, uint32_t values, const Problem& problem, uint64_t steps) {
  const KernelCall call = testing::call_of(solver);
  const ViewAddress view = problem.view(view_for(call.id, problem));
  const Footprint footprint = call.footprint(view.host);
  const Block state(footprint.total());
  const Guide none;
  const uint32_t first = 0;
  Walker walker{view.host,
                &none,
                state.data(),
                state.data() + footprint.hot,
                footprint.hot,
                0,
                0,
                Random(derive_key(1, 0, 0)),
                {}};
  Launch launch{&walker, &first, 1, call.parameters.data(), 0, 1, 1U << 30U, footprint.hot};

  AccessLog log;
  AccessLog::current() = &log;
  const uint64_t before = run_to(1, call.id, launch);
  log.take_counts();
  log.add_global({view.host, view.bytes});
  log.add_global(state.bytes());
  const auto made = static_cast<double>(run_to(before + steps, call.id, launch) - before);
  const Counts counts = log.take_counts();
  AccessLog::current() = nullptr;
  fmt::print(
      R"({{"kernel": "{}", "values": {}, "hot_bytes": {}, "lane_use": {:.3f}, "coalescing": {:.3f}, )"
      R"("parallel": {:.1f}, "uniform": {:.1f}, "serial": {:.1f}}})"
      "\n",
      solver, values, footprint.hot, counts.useful_lanes / counts.parallel / kLanes,
      counts.useful_bytes / counts.sectors / AccessLog::kSectorBytes, counts.parallel / made,
      counts.uniform / made, counts.serial / made);
}

}  // namespace
}  // namespace myrmex::core::lanes

int main(int argc, char** argv) {
  using namespace myrmex::core;
  const std::set<std::string> chosen(argv + 1, argv + argc);
  for (const auto& [values, recipe] : {std::pair(4, "model-a n=100 d=4 p1=0.14 p2=0.17"),
                                       std::pair(26, "model-rb n=59 planted=true")}) {
    const auto problem = testing::generated(recipe);
    for (const auto& [kernel, steps] :
         {std::pair("focused", 500), {"mchc", 2000}, {"ant", 1}, {"breakout", 1000}, {"lpph", 1}}) {
      if (chosen.empty() || chosen.contains(kernel)) {
        lanes::count(kernel, values, *problem, steps);
      }
    }
  }
}
