// Faults of a GPU, injected into the emulated one.
#include <filesystem>

#include "experiment/configuration.hpp"
#include "experiment/runner.hpp"
#include "experiment/store.hpp"
#include "tests/support/on_device.hpp"
#include "warp/cpu_device.hpp"
#include "warp/emulated_device.hpp"

namespace myrmex::core::testing {
namespace {

/// As the back end `auto` sets a GPU up.
std::shared_ptr<Device> with_cpu_behind(const EmulatedGpu& gpu) {
  std::shared_ptr<Device> device = open_emulated_device(gpu);
  device->set_fallback(open_cpu_device());
  return device;
}

Result solve_on(Device& device, std::string* warning = nullptr) {
  SolveOptions options{.steps = 50'000};
  options.warn = [&](const std::string& text) { *warning = text; };
  return solve(*generated("model-rb n=18 planted=true", 3), Lineup("focused"), device, options);
}

auto sweep_on(const std::shared_ptr<Device>& device) {
  const Source source{"config", R"({"solvers": [{"name": "focused", "steps": 12}], "instances":
      {"generator": "model-a", "n": 12, "d": 3, "p1": 0.5, "p2": 0.25, "count": 24}})"};
  RunOptions options;
  options.folder = fmt::format("{}/myrmex-faults-{}", ::testing::TempDir(), getpid());
  options.devices = {device};
  run_experiment(parse_configuration(source, "faults.json"), options);
  std::map<uint64_t, std::pair<Status, uint64_t>> runs;
  for_each_record(options.folder,
                  [&](const Record& record) {
                    runs[record.instance] = {record.outcome.status, record.outcome.steps};
                  },
                  {});
  std::filesystem::remove_all(options.folder);
  return runs;
}

TEST(DeviceFault, IsAnErrorOnABackEndThatWasAskedForByName) {
  EXPECT_THROW(solve_on(*open_emulated_device({.first_failing_launch = 1})), DeviceFault);
  EXPECT_THROW(solve_on(*open_emulated_device({.first_lying_launch = 1})), DeviceFault);
  EXPECT_THAT([] { solve_on(*open_emulated_device({.largest_allocation = 100})); },
              ::testing::ThrowsMessage<DeviceFull>(::testing::HasSubstr("memory")));
}

TEST(DeviceFault, SendsASolveToTheCpuWithTheSameResult) {
  const Result expected = solve_on(*open_cpu_device());
  for (const EmulatedGpu& gpu :
       {EmulatedGpu{.first_failing_launch = 1}, {.first_lying_launch = 1}}) {
    std::string warning;
    const Result result = solve_on(*with_cpu_behind(gpu), &warning);
    EXPECT_EQ(std::tie(result.solution, result.steps), std::tie(expected.solution, expected.steps));
    EXPECT_EQ(result.backend, "cpu");
    EXPECT_THAT(warning, ::testing::HasSubstr("going on with the CPU"));
  }
}

TEST(DeviceFault, CostsASweepNoRun) {
  const auto expected = sweep_on(open_cpu_device());
  ASSERT_EQ(expected.size(), 24);
  EXPECT_EQ(sweep_on(with_cpu_behind({.first_failing_launch = 4})), expected);
  EXPECT_EQ(sweep_on(with_cpu_behind({.first_lying_launch = 4})), expected);
}

TEST(DeviceFault, ALackOfMemoryShrinksTheBatch) {
  EXPECT_EQ(sweep_on(open_emulated_device({.capacity = 24, .largest_allocation = 40'000})),
            sweep_on(open_cpu_device()));
}

}  // namespace
}  // namespace myrmex::core::testing
