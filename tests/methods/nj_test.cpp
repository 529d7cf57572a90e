#include "methods/nj/nj.hpp"

#include "methods/nj/attributes.hpp"
#include "tests/support/on_device.hpp"
#include "tests/support/random_models.hpp"
#include "warp/cpu_device.hpp"

namespace myrmex::core::testing {
namespace {

Model papers_knapsack(Real capacity) {
  Model model{{4, Variable{Domain(2)}}, {}, Objective{.maximise = true}};
  model.objective->form.terms = {{1, 0}, {3, 1}, {7, 2}, {3, 3}};
  model.rows = {{{{{6, 0}, {8, 1}, {5, 2}, {2, 3}}}, -kInfinity, capacity}};
  return model;
}

Result solve_with_nj(const Problem& problem, TypeCache& memory, const char* portfolio = "nj") {
  return solve(problem, portfolio_of(portfolio), *open_cpu_device(), {.environment = {&memory}});
}

TEST(Nj, ReproducesAppendixTwo) {
  std::vector<std::pair<Nj, int64_t>> learned;
  TypeCache memory;
  memory.get<NjMemory>().on_learned = [&](const Nj& nj, const std::vector<bool>& lost) {
    learned.emplace_back(nj, std::count(lost.begin(), lost.end(), true));
  };
  const Result result = solve_with_nj(Problem(papers_knapsack(13)), memory);
  // (c) to (i), each with the number of variables that it has lost. Values are negated costs.
  const decltype(learned) appendix = {{{kAbsent, 0}, 1},  {{-1, kAbsent}, 1}, {{-1, 8}, 2},
                                      {{-4, kAbsent}, 2}, {{-8, 13}, 3},      {{-11, kAbsent}, 3},
                                      {{-11, 15}, 4}};
  EXPECT_EQ(learned, appendix);
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_EQ(result.solution, (Solution{{1, 0, 1, 1}}));
  EXPECT_THAT(result.explanation, ::testing::HasSubstr("11 < b0 and 15 > b1"));
}

TEST(Nj, NoNjHoldsForASolution) {
  size_t checked = 0;
  for (uint64_t seed = 0; seed < 300; ++seed) {
    const Problem problem(random_model({.variables = 6, .linear_objective = true}, seed));
    const Optimum optimum = optimum_of(problem.model());
    if (optimum.solutions == 0) {
      continue;
    }
    const AttributeModel attributes(problem.model(), problem.flat(), {});
    const Assignment values = problem.flat().with_selectors(optimum.assignment);
    TypeCache memory;
    // The optimum meets every limit, if that of the cost is its own cost.
    memory.get<NjMemory>().on_learned = [&](const Nj& nj, const std::vector<bool>& lost) {
      bool holds = true;
      for (size_t index = 0; index < nj.size(); ++index) {
        Real whole = 0;
        Real kept = 0;
        for (uint32_t variable = 0; variable < lost.size(); ++variable) {
          whole += attributes.of(variable, values[variable])[index];
          kept += lost[variable] ? 0 : attributes.of(variable, values[variable])[index];
        }
        const Real limit = index == 0 ? whole : attributes.inequalities[index].limit;
        holds &= nj[index] == kAbsent || nj[index] + kept > limit;
      }
      EXPECT_FALSE(holds) << seed;
      ++checked;
    };
    solve_with_nj(problem, memory, seed % 2 == 0 ? "nj symmetry=false" : "nj order=dynamic");
  }
  EXPECT_GT(checked, 2000);
}

TEST(Nj, KeptNjsServeOtherLimits) {
  TypeCache kept;
  uint64_t steps_with = 0;
  uint64_t steps_without = 0;
  for (const Real capacity : {13, 14, 6, 21, -1, 15, 13}) {
    const Problem problem(papers_knapsack(capacity));
    TypeCache fresh;
    const Result result = solve_with_nj(problem, kept);
    const Real optimum = optimum_of(problem.model()).cost;
    EXPECT_EQ(result.objective,
              optimum < kInfinity ? std::optional(problem.as_objective(optimum)) : std::nullopt);
    steps_with += result.steps;
    steps_without += solve_with_nj(problem, fresh).steps;
  }
  EXPECT_LT(steps_with, steps_without);
}

TEST(Nj, TheSymmetryRuleKeepsTheOptimum) {
  uint64_t steps_with = 0;
  uint64_t steps_without = 0;
  for (uint64_t seed = 0; seed < 12; ++seed) {
    const auto problem = generated("cutting-stock lots=4 patterns=14", seed);
    TypeCache first;
    TypeCache second;
    const Result with = solve_with_nj(*problem, first);
    const Result without = solve_with_nj(*problem, second, "nj symmetry=false");
    EXPECT_EQ(std::tie(with.status, with.objective), std::tie(without.status, without.objective));
    TypeCache third;
    EXPECT_EQ(solve_with_nj(*problem, third, "nj values=cheapest").objective, with.objective);
    steps_with += with.steps;
    steps_without += without.steps;
  }
  EXPECT_LT(steps_with, steps_without);
}

}  // namespace
}  // namespace myrmex::core::testing
