#include "tests/reference/lookahead.hpp"

#include "tests/support/on_device.hpp"
#include "warp/cpu_device.hpp"
#include "warp/emulated_device.hpp"

namespace myrmex::core::testing {
namespace {

reference::TreeOutcome outcome_of(const Result& result) {
  EXPECT_NE(result.status, Status::unknown);
  return {result.steps, result.solution ? std::optional(result.solution->positions) : std::nullopt};
}

Result decide(const Problem& problem, const std::string& solver, Device& device,
              uint64_t steps = kNoBudget, unsigned threads = 1) {
  return solve(problem, portfolio_of(solver), device, {.threads = threads, .steps = steps});
}

/// The same view, as if it had no clash table.
Problem without_table(const Problem& problem) {
  const ViewAddress view = problem.binary();
  const auto copy = std::make_shared<Block>(view.bytes);
  std::copy_n(view.host, view.bytes, copy->data());
  copy->as<BinaryHeader>()->drop_table();
  return {{copy->data(), nullptr, view.bytes, view.variables}, copy};
}

class Trees : public OnDevice {};

TEST_P(Trees, AreThoseOfThePlainRecursionWithTheTableAndWithout) {
  std::set<Status> seen;
  for (const std::string recipe :
       {"model-a n=40 d=4 p1=0.35 p2=0.15", "model-a n=70 d=3 p1=0.1 p2=0.17",
        "model-a n=130 d=2 p1=0.02 p2=0.15", "model-b n=16 d=7 p1=0.5 p2=0.38",
        "model-b n=10 d=14 p1=0.6 p2=0.6", "model-b n=6 d=30 p1=1 p2=0.75",
        "model-b n=5 d=64 p1=1 p2=0.87", "colouring n=60 degree=4.5",
        "colouring n=24 colours=5 degree=10"}) {
    for (int seed = 0; seed < sample(3, 1); ++seed) {
      const auto problem = generated(recipe, seed);
      const auto expected =
          reference::search_with_lookahead(problem->model(), recipe.starts_with("colouring"));
      const Result result = decide(*problem, "lookahead restart=0", device());
      EXPECT_EQ(outcome_of(result), expected) << recipe;
      EXPECT_EQ(outcome_of(decide(without_table(*problem), "lookahead restart=0", device())),
                expected)
          << recipe;
      seen.insert(result.status);
    }
  }
  EXPECT_EQ(seen.size(), 2);
}

TEST_P(Trees, OfDomainsOfDifferentSizesAreTooAndRestartsDoNotDependOnTheTable) {
  for (int seed = 0; seed < sample(20, 3); ++seed) {
    const Problem problem(
        seed % 2 == 0 ? random_csp({1, 2, 3, 4, 4, 3, 4, 4, 2, 4, 4, 4, 3, 4}, 0.7, 0.16, seed)
                      : random_csp({40, 2, 33, 64, 9, 32, 5, 17}, 0.9, 0.5, seed));
    EXPECT_EQ(outcome_of(decide(problem, "lookahead restart=0", device())),
              reference::search_with_lookahead(problem.model(), false));
    const auto deep = generated("model-a n=200 d=4 p1=0.07 p2=0.14", seed);
    const uint64_t steps = sample(300, 40);
    const Result tabled = decide(*deep, "lookahead restart=1", device(), steps);
    const Result arced = decide(without_table(*deep), "lookahead restart=1", device(), steps);
    EXPECT_EQ(std::tie(tabled.status, tabled.steps, tabled.solution),
              std::tie(arced.status, arced.steps, arced.solution));
  }
}

MYRMEX_ON_EVERY_DEVICE(Trees);

TEST(Lookahead, AgreesWithMacOnColouringsAndNeedsFarFewerSteps) {
  const auto device = open_cpu_device();
  uint64_t with_symmetry = 0;
  uint64_t without = 0;
  for (uint64_t seed = 0; seed < 200; ++seed) {
    const auto problem = generated(
        fmt::format("colouring n=22 colours={} degree={}", 2 + seed % 4, 1 + seed % 4 * 3), seed);
    const Result result = decide(*problem, "lookahead restart=2", *device);
    const Result by_mac = decide(*problem, "mac", *device);
    ASSERT_EQ(result.status, by_mac.status) << seed;
    with_symmetry += result.steps;
    without += by_mac.steps;
  }
  EXPECT_LT(5 * with_symmetry, without);
}

TEST(Lookahead, FindsASmallContradictionInALargeProblem) {
  for (const uint32_t variables : {200, 2000}) {
    // Loose and with small domains, so that the branching prefers all of it to the contradiction.
    Model model =
        generated(fmt::format("model-b n={} d=3 p1={} p2=0.11", variables, 6.0 / variables))
            ->model();
    for (uint32_t pigeon = variables; pigeon < variables + 7; ++pigeon) {
      model.variables.push_back({Domain(6)});
      for (uint32_t other = variables; other < pigeon; ++other) {
        model.tables.push_back({{other, pigeon}, differing_pairs(6)});
      }
    }
    EXPECT_EQ(decide(Problem(model), "lookahead", *open_cpu_device(), 20'000).status,
              Status::unsatisfiable)
        << variables;
    EXPECT_EQ(decide(Problem(model), "lookahead restart=0", *open_cpu_device(), 20'000).status,
              Status::unknown);
  }
}

TEST(Lookahead, TriesTheValuesOfAStartFirst) {
  const auto problem = generated("model-rb n=30 planted=true");
  Start start{*solve(*problem, Portfolio("focused"), *open_cpu_device(), {}).solution};
  start.values.positions[7] = (start.values.positions[7] + 1) % 15;
  const Result result = solve(*problem, Portfolio("lookahead"), *open_cpu_device(),
                              {.steps = 100, .starts = {start}});
  EXPECT_EQ(result.status, Status::satisfiable);
  EXPECT_EQ(decide(*problem, "lookahead", *open_cpu_device(), 100).status, Status::unknown);
}

TEST(Lookahead, StillListsSeveralSolutions) {
  const Problem problem(random_csp({2, 3}, 0, 0, 1));
  const Result result =
      solve(problem, Portfolio("lookahead"), *open_cpu_device(), {.pool = {.solutions = 10}});
  EXPECT_EQ(result.alternatives.size(), 5);
}

TEST(Division, ChangesNeitherVerdictNorSolutionNorSteps) {
  std::set<Status> divided;
  for (const auto& [recipe, seed] : {std::pair("model-a n=70 d=8 p1=0.2 p2=0.242", 1),
                                     {"model-a n=70 d=8 p1=0.2 p2=0.242", 4},
                                     {"model-a n=70 d=8 p1=0.2 p2=0.242", 6},
                                     {"colouring n=100 colours=5 degree=13", 1}}) {
    const auto tabled = generated(recipe, seed);
    const Problem arced = without_table(*tabled);
    const uint64_t all = decide(*tabled, "lookahead", *open_cpu_device()).steps;
    for (const auto& [solver, steps] : {std::pair("lookahead", kNoBudget),
                                        {"lookahead", all},
                                        {"lookahead", all - 1},
                                        {"auto", kNoBudget}}) {
      const Result expected = decide(*tabled, solver, *open_cpu_device(), steps);
      EXPECT_EQ(expected.status == Status::unknown, steps == all - 1);
      for (const unsigned threads : {2, 5}) {
        const auto device = open_cpu_device();
        const Problem& problem = threads == 5 && steps == all ? arced : *tabled;
        const Result result = decide(problem, solver, *device, steps, threads);
        EXPECT_EQ(std::tie(result.status, result.steps, result.solution),
                  std::tie(expected.status, expected.steps, expected.solution))
            << recipe << ' ' << seed << ' ' << solver;
        if (solver[0] == 'l' && device->traffic().allocations > 1) {
          divided.insert(result.status);
        }
      }
    }
  }
  EXPECT_EQ(divided.size(), 3);
}

TEST(Division, WorksOverAnEmulatedGpuAndThreadsAndInARace) {
  const auto problem = generated("model-b n=18 d=16 p1=1 p2=0.29");
  const Result expected = decide(*problem, "lookahead restart=0", *open_cpu_device());
  const auto gpu = open_emulated_device();
  EXPECT_EQ(outcome_of(decide(*problem, "lookahead restart=0", *gpu)), outcome_of(expected));
  EXPECT_GT(expected.steps, 1500);
  const auto cpu = open_cpu_device();
  EXPECT_EQ(outcome_of(decide(*problem, "lookahead restart=0", *cpu, kNoBudget, 5)),
            outcome_of(expected));
  EXPECT_GT(cpu->traffic().allocations, 1) << "the tree was not divided";
  const Result raced =
      solve(*problem, portfolio_of("lookahead restart=0"), *open_cpu_device(), {.threads = 3});
  EXPECT_EQ(raced.status, expected.status);
}

}  // namespace
}  // namespace myrmex::core::testing
