// Steps per second of each kernel on each back end, and as a ratio to its baseline.
#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <cstdlib>

#include "formats/formats.hpp"
#include "tests/reference/ant_system.hpp"
#include "tests/reference/lagrange_network.hpp"
#include "tests/support/fixtures.hpp"

namespace myrmex::core::testing {
namespace {

/// Benchmarks are named GROUP/CONTENDER, and the first of a group is its baseline.
class RatioReporter final : public benchmark::ConsoleReporter {
 public:
  RatioReporter() : ConsoleReporter(OO_Tabular) {}

  void ReportRuns(const std::vector<Run>& runs) override {
    ConsoleReporter::ReportRuns(runs);
    const Run& run = runs.front();
    const std::string& name = run.run_name.function_name;
    const double rate = run.counters.at("items_per_second");
    const std::string group = name.substr(0, name.rfind('/'));
    const auto& [baseline, its_rate] =
        baselines_.try_emplace(group, name.substr(group.size() + 1), rate).first->second;
    table_ +=
        fmt::format("{:<44} {:10.4g} steps/s {:7.2f}x {}\n", name, rate, rate / its_rate, baseline);
  }

  void Finalize() override { fmt::print("\n{}", table_); }

 private:
  std::map<std::string, std::pair<std::string, double>> baselines_;
  std::string table_;
};

/// Starts afresh when a walker finds a solution, so that every timed step is a real one.
void time_kernel(benchmark::State& state, Device& device, const Problem& problem,
                 const KernelMethod& method, uint64_t steps_per_walker) {
  const KernelCall& call = method.call;
  const ViewAddress view = method.view(problem, {});
  const auto copy = device.allocate(view.bytes);
  copy->write(copy->address(), std::span(view.host, view.bytes));
  const uint32_t walkers = device.capacity(call.id, call.footprint(view.host).hot);
  uint64_t steps = 0;
  Job job{view.host, copy->address(), 0, view.variables};
  while (state.KeepRunning()) {
    ++job.seed;
    WalkerBatch batch(device, call, {&job, 1}, {walkers, 0, walkers});
    batch.advance(steps_per_walker * walkers, {});
    steps += batch.standings()[0].steps;
  }
  state.SetItemsProcessed(static_cast<int64_t>(steps));
}

void add_kernel(const std::string& group, const std::shared_ptr<const Problem>& problem,
                const std::string& solver, uint64_t steps_per_walker) {
  for (const char* target : {"scalar", "portable", "avx2", "avx512", "cuda"}) {
    std::string reason;
    const std::shared_ptr<Device> device = try_device(target, reason);
    if (!device) {
      fmt::print("{}/{} is skipped: {}\n", group, target, reason);
      continue;
    }
    benchmark::RegisterBenchmark((group + "/" + target).c_str(), [=](benchmark::State& state) {
      time_kernel(state, *device, *problem, kernel_of(solver), steps_per_walker);
    })->UseRealTime();
  }
}

void time_reference_ants(benchmark::State& state, const Problem& problem) {
  const reference::BinaryCsp csp(problem.model());
  reference::AntSystem colony(csp, {});
  std::mt19937 random(1);
  while (state.KeepRunning()) {
    std::pair<size_t, reference::Values> best{~size_t{0}, {}};
    for (int ant = 0; ant < 50; ++ant) {
      const reference::Values values = colony.build(random);
      best = std::min(best, {csp.violated(values).size(), values});
    }
    colony.update(best.second);
  }
  state.SetItemsProcessed(state.iterations());
}

/// A kernel's step moves 32 trajectories, so one of the reference does too. It decodes nothing.
void time_reference_network(benchmark::State& state, const Problem& problem) {
  std::mt19937 random(1);
  std::vector<double> start(problem.flat().values());
  std::generate(start.begin(), start.end(),
                [&] { return std::uniform_real_distribution(0.01, 0.5)(random); });
  reference::LagrangeNetwork network(problem.model(), {}, start);
  while (state.KeepRunning()) {
    for (uint32_t lane = 0; lane < kLanes; ++lane) {
      network.step(false);
    }
  }
  state.SetItemsProcessed(state.iterations());
}

void add_benchmarks() {
  const char* corpus = std::getenv("MYRMEX_CORPUS");  // NOLINT(concurrency-mt-unsafe): one thread
  if (corpus == nullptr) {
    fmt::print("MYRMEX_CORPUS is not set: a generated instance stands in for frb59-26-2\n");
  }
  const auto frb =
      corpus != nullptr
          ? std::make_shared<Problem>(read_model(corpus + std::string("/frb/frb59-26-2.csp.xz")))
          : generated("model-rb n=59 planted=true");
  add_kernel("focused, frb59-26", frb, "focused", 500'000);
  add_kernel("mchc, frb59-26", frb, "mchc", 500'000);

  const auto small = generated("model-a n=100 d=4 p1=0.14 p2=0.17");
  add_kernel("focused, <100, 4, 0.14, 0.17>", small, "focused", 500'000);
  benchmark::RegisterBenchmark("ant, <100, 4, 0.14, 0.17>/reference", [=](benchmark::State& state) {
    time_reference_ants(state, *small);
  })->UseRealTime();
  add_kernel("ant, <100, 4, 0.14, 0.17>", small, "ant", 50);
  benchmark::RegisterBenchmark(
      "lpph, <100, 4, 0.14, 0.17>/reference",
      [=](benchmark::State& state) { time_reference_network(state, *small); })
      ->UseRealTime();
  add_kernel("lpph, <100, 4, 0.14, 0.17>", small, "lpph", 500);
}

}  // namespace
}  // namespace myrmex::core::testing

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  myrmex::core::testing::add_benchmarks();
  myrmex::core::testing::RatioReporter reporter;
  benchmark::RunSpecifiedBenchmarks(&reporter);
}
