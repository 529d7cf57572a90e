#include "experiment/selftest.hpp"

#include <fmt/format.h>

#include <deque>
#include <numeric>

#include "generators/generators.hpp"
#include "portfolio/schedulers.hpp"
#include "support/text.hpp"

namespace myrmex::core {
namespace {

struct Shape {
  const char* name;
  const char* recipe;
};

constexpr Shape kShapes[] = {
    {"small domains", "model-a n=24 d=4 p1=0.4 p2=0.3"},
    {"planted RB", "model-rb n=14 planted=true"},
    {"26 values", "model-b n=5 d=26 p1=1 p2=0.85"},
    {"wide domains", "model-b n=3 d=40 p1=1 p2=0.97"},
    {"costs", "partial-csp n=10 d=4 p1=0.5 p2=0.5"},
    {"linear rows", "warehouse stores=8 warehouses=4"},
};

/// Everything in a model's tables, as one list.
std::vector<uint32_t> contents_of(const Model& model) {
  std::vector<uint32_t> contents;
  for (const Table& table : model.tables) {
    contents.insert(contents.end(), table.scope.begin(), table.scope.end());
    contents.insert(contents.end(), table.relation->tuples.begin(), table.relation->tuples.end());
  }
  return contents;
}

struct Trace {
  uint64_t steps = 0;
  Assignment best;

  bool operator==(const Trace&) const = default;
};

std::vector<Trace> trace_solver(const Solver& solver, const Problems& problems, Device& device) {
  constexpr uint32_t kWalkers = 2;
  Lineup lineup(solver.name);
  lineup.set("walkers", int64_t{kWalkers});
  // Small enough for emulation, and still through every phase.
  for (const Option& option : solver.options) {
    if (option.name == "ants" || option.name == "climb_steps") {
      lineup.set(option.name, int64_t{7});
    }
  }
  std::deque<Pool> pools;
  std::vector<Task> tasks;
  for (const auto& problem : problems) {
    tasks.push_back({&pools.emplace_back(*problem), tasks.size()});
  }
  const uint64_t steps = kWalkers * std::clamp<uint64_t>(solver.round_steps / 32, 3, 200);
  const auto efforts =
      run_in_lockstep(lineup.members_for(*problems[0]), {{}, tasks, &device, {}, {}}, steps);
  std::vector<Trace> traces;
  for (size_t index = 0; index < pools.size(); ++index) {
    const auto best = pools[index].best();
    traces.push_back({efforts[index].steps, best ? best->solution.positions : Assignment()});
  }
  return traces;
}

template <class Test>
SelfTestResult attempt(std::string name, const Test& test) {
  SelfTestResult result{std::move(name)};
  try {
    test(result);
  } catch (const std::exception& error) {
    result.failure = error.what();
  }
  return result;
}

void test_shape(const Shape& shape, Device& device, Device& reference,
                std::vector<SelfTestResult>& results) {
  const Recipe recipe = Recipe::parse(split(shape.recipe, ' '));
  std::vector<uint64_t> seeds(std::clamp(device.capacity(KernelId::generate, 0), 3U, 1024U));
  std::iota(seeds.begin(), seeds.end(), 1);
  const Problems expected = recipe.generate(seeds, reference);
  results.push_back(attempt(fmt::format("generate, {}", shape.name), [&](SelfTestResult& result) {
    const auto start = Clock::now();
    const Problems generated = recipe.generate(seeds, device);
    result.seconds = seconds_since(start);
    result.work = static_cast<double>(seeds.size());
    result.unit = "instances";
    for (size_t index = 0; index < seeds.size(); ++index) {
      if (contents_of(generated[index]->model()) != contents_of(expected[index]->model())) {
        result.failure = fmt::format("the instance of seed {} differs", seeds[index]);
      }
    }
  }));
  for (const Solver& solver : solvers()) {
    if (solver.kernel == nullptr || solver.refusal(*expected[0], {})) {
      continue;
    }
    results.push_back(
        attempt(fmt::format("{}, {}", solver.name, shape.name), [&](SelfTestResult& result) {
          const auto start = Clock::now();
          const auto traces = trace_solver(solver, expected, device);
          result.seconds = seconds_since(start);
          for (const Trace& trace : traces) {
            result.work += static_cast<double>(trace.steps);
          }
          if (traces != trace_solver(solver, expected, reference)) {
            result.failure = "the steps or the best assignments differ";
          }
        }));
  }
}

}  // namespace

std::vector<SelfTestResult> run_selftest(Device& device, Device& reference) {
  std::vector<SelfTestResult> results;
  for (const Shape& shape : kShapes) {
    test_shape(shape, device, reference, results);
  }
  return results;
}

}  // namespace myrmex::core
