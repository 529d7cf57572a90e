#include "portfolio/schedulers.hpp"
#include "tests/support/on_device.hpp"
#include "tests/support/random_models.hpp"
#include "warp/cpu_device.hpp"

namespace myrmex::core::testing {
namespace {

TEST(Pool, TrustsNobody) {
  const Problem problem(random_csp({2, 2}, 1, 1, 1));
  Pool pool(problem);
  for (const Assignment& lie : {Assignment{0, 1}, Assignment{0, 2}, Assignment{0}}) {
    pool.offer({lie}, "liar");
  }
  EXPECT_EQ(pool.result().status, Status::unknown);
  EXPECT_FALSE(pool.result().solution);
}

TEST(Pool, StaysSmallAndFreeOfDuplicates) {
  const Problem problem(random_model(
      {.variables = 11, .largest_domain = 2, .tables = 0, .rows = 1, .linear_objective = true}, 3));
  Pool pool(problem);
  for (int round = 0; round < 2; ++round) {
    enumerate(problem.model(), [&](const Assignment& values) { pool.offer({values}, "test"); });
  }
  std::set<Assignment> distinct;
  for (const CandidatePtr& member : pool.members()) {
    EXPECT_TRUE(distinct.insert(member->solution.positions).second);
  }
  EXPECT_LT(distinct.size(), 100);
  EXPECT_EQ(pool.cutoff(), optimum_of(problem.model()).cost);
  EXPECT_FALSE(pool.members().back()->verdict.feasible()) << "it keeps near misses too";
}

/// Minimises x, which is at least 1.
Model at_least_one() {
  Model model{{}, {}, Objective{.form = {{}, {{1, 0}}}}};
  model.continuous.push_back({"x"});
  model.rows.push_back({{{}, {{1e-3, 0}}}, 1e-3});
  return model;
}

TEST(Pool, SaysAloudThatASolutionRefutesABound) {
  const Problem problem(at_least_one());
  for (const Real bound : {1.00001L, kInfinity}) {
    Pool before(problem);
    before.prove_bound(bound, "liar");
    EXPECT_THROW(before.offer({{}, {1}}, "test"), std::logic_error);
    Pool after(problem);
    after.offer({{}, {1}}, "test");
    EXPECT_THROW(after.prove_bound(bound, "liar"), std::logic_error);
  }
}

TEST(Pool, TellsOfASolutionThatOnlyTheToleranceLetsBeatABound) {
  const Problem problem(at_least_one());
  Pool pool(problem);
  pool.prove_bound(1, "test");
  pool.offer({{}, {0.9995}}, "test");
  EXPECT_EQ(pool.result().status, Status::optimal);
  EXPECT_THAT(pool.result().caveat, ::testing::HasSubstr("no exact one is better than 1"));
}

/// Whether a solution that the host solver made from the kernel's candidate enters the pool.
bool builds_on(const Problem& problem, const char* kernel, const char* host) {
  const auto device = open_cpu_device();
  Pool pool(problem);
  const Task task{&pool};
  const Portfolio portfolio(fmt::format("{},{}", kernel, host));
  const std::vector<Member> both = portfolio.members_for(problem);
  run_in_lockstep({&both.front(), 1}, {{}, {&task, 1}, device.get(), {}, {}}, StepBudget(30));
  run_in_lockstep({&both.back(), 1}, {{}, {&task, 1}, device.get(), {}, {}}, StepBudget(300));
  const auto members = pool.members();
  return std::any_of(members.begin(), members.end(), [&](const CandidatePtr& member) {
    return member->verdict.feasible() && member->finder == host && member->parent_finder == kernel;
  });
}

TEST(Pool, EachHostSolverBuildsOnAKernelsCandidate) {
  for (const auto& [kernel, host, recipe] :
       {std::tuple{"ant", "iterated-simplex", "partial-csp n=20 d=4 p1=0.3 p2=0.6"},
        {"breakout", "minimal-conflict", "lot-sizing items=5 periods=8 utilisation=0.4"},
        {"lpph", "minimal-conflict", "warehouse stores=10 warehouses=4"},
        {"lpph", "nj", "warehouse stores=10 warehouses=4"},
        {"lpph", "mac", "warehouse stores=10 warehouses=4"},
        {"lpph", "lns", "warehouse stores=10 warehouses=4"}}) {
    bool built = false;
    for (uint64_t seed = 1; seed <= 12 && !built; ++seed) {
      built = builds_on(*generated(recipe, seed), kernel, host);
    }
    EXPECT_TRUE(built) << host << " after " << kernel;
  }
}

TEST(Pool, AnLpCompletesAKernelsDiscretePart) {
  // Every warehouse beyond the first two costs overtime as well.
  Model model = generated("warehouse stores=10 warehouses=4")->model();
  model.continuous.push_back({"overtime"});
  model.objective->form.continuous.push_back({2.5, 0});
  model.rows.push_back({{{{1, 0}, {1, 1}, {1, 2}, {1, 3}}, {{-1, 0}}}, -kInfinity, 2});
  EXPECT_TRUE(builds_on(Problem(model), "breakout", "iterated-simplex"));
}

TEST(Portfolio, IsRepeatableOnGeneralModels) {
  const auto device = open_cpu_device();
  for (const char* recipe : {"warehouse stores=20 warehouses=8", "lot-sizing items=4 periods=6",
                             "partial-csp n=16 d=4 p1=0.5 p2=0.5", "k-sat n=60 ratio=4.3"}) {
    const auto problem = generated(recipe);
    const Result one = solve(*problem, Portfolio(), *device, {.steps = 12'000});
    const Result four = solve(*problem, Portfolio(), *device, {.threads = 4, .steps = 12'000});
    EXPECT_EQ(std::tie(one.status, one.solution, one.bound, one.steps),
              std::tie(four.status, four.solution, four.bound, four.steps))
        << recipe;
  }
}

TEST(Portfolio, RacingSolversReachTheOptimum) {
  const auto device = open_cpu_device();
  for (const char* recipe : {"warehouse stores=16 warehouses=6", "lot-sizing items=4 periods=6",
                             "partial-csp n=14 d=4 p1=0.5 p2=0.5"}) {
    const auto problem = generated(recipe);
    const double optimum = to_double(*solve(*problem, Portfolio("branch"), *device, {}).objective);
    for (const char* portfolio :
         {"auto", "breakout,lpph,minimal-conflict,iterated-simplex,lns,branch"}) {
      const Result result = solve(*problem, Portfolio(portfolio), *device, {.threads = 4});
      EXPECT_EQ(result.status, Status::optimal) << recipe;
      EXPECT_NEAR(to_double(*result.objective), optimum, 1e-5 * optimum) << recipe;
    }
  }
}

}  // namespace
}  // namespace myrmex::core::testing
