// The solvers that prove things, against enumeration.
#include "lowering/program_lowering.hpp"
#include "methods/minimal_conflict/conflict_store.hpp"
#include "tests/support/on_device.hpp"
#include "tests/support/random_models.hpp"
#include "warp/cpu_device.hpp"

namespace myrmex::core::testing {
namespace {

/// A result shows no bound above its solution, so it says little of a solver's claims.
struct Claims {
  Real highest = -kInfinity;

  SolveOptions watching(uint64_t steps) {
    return {.steps = steps,
            .pool = {.on_claim = [this](Real bound) { highest = std::max(highest, bound); }}};
  }
};

class Exact : public ::testing::TestWithParam<const char*> {};

TEST_P(Exact, EqualsEnumeration) {
  const auto device = open_cpu_device();
  const Portfolio portfolio = portfolio_of(GetParam());
  std::map<Status, int> seen;
  for (uint64_t seed = 0; seed < 420; ++seed) {
    Problem problem(varied_model(seed));
    if (portfolio.name() == "nj" && find_solver("nj").refusal(problem, {})) {
      continue;
    }
    const auto [optimum, assignment, solutions] = optimum_of(problem.model());
    if (solutions > 0) {
      problem.plant({assignment});
    }
    Claims claims;
    const Result result = solve(problem, portfolio, *device, claims.watching(10'000'000));
    ASSERT_LE(claims.highest, optimum) << seed;
    ASSERT_EQ(result.status, optimum == kInfinity      ? Status::unsatisfiable
                             : problem.has_objective() ? Status::optimal
                                                       : Status::satisfiable)
        << seed;
    if (result.status == Status::optimal) {
      ASSERT_EQ(result.objective, problem.as_objective(optimum)) << seed;
      ASSERT_EQ(std::max(claims.highest, problem.least_possible_cost()), optimum) << seed;
    }
    ++seen[result.status];
  }
  EXPECT_GT(seen[Status::optimal], 50);
  EXPECT_GT(seen[Status::satisfiable], 20);
  EXPECT_GT(seen[Status::unsatisfiable], 20);
}

INSTANTIATE_TEST_SUITE_P(Solvers, Exact,
                         ::testing::Values("mac", "nj", "nj order=dynamic", "nj values=cheapest",
                                           "minimal-conflict", "branch", "auto"));

TEST(Heuristics, ClaimNothingFalse) {
  const auto device = open_cpu_device();
  int telling = 0;  // Bounds that are neither trivial nor the optimum.
  for (const char* solver : {"iterated-simplex", "lns", "lns-mac", "breakout", "lpph"}) {
    for (uint64_t seed = 0; seed < 200; ++seed) {
      const Problem problem(varied_model(seed));
      const Real optimum = optimum_of(problem.model()).cost;
      Claims claims;
      const Result result = solve(problem, Portfolio(solver), *device, claims.watching(40));
      SCOPED_TRACE(fmt::format("{} on seed {}", solver, seed));
      ASSERT_TRUE(result.status != Status::unsatisfiable || optimum == kInfinity);
      ASSERT_TRUE(result.status != Status::optimal ||
                  result.objective == problem.as_objective(optimum));
      ASSERT_LE(claims.highest, optimum);
      telling += claims.highest > problem.least_possible_cost() && claims.highest < optimum ? 1 : 0;
    }
  }
  EXPECT_GT(telling, 10);
}

TEST(Solutions, AllAreFoundWhenAllAreAskedFor) {
  const auto device = open_cpu_device();
  for (uint64_t seed = 0; seed < 60; ++seed) {
    const Problem problem(random_model({}, seed));
    const Result result = solve(problem, Portfolio("mac"), *device, {.pool = {.solutions = 2000}});
    EXPECT_EQ(result.alternatives.size() + (result.solution ? 1 : 0),
              optimum_of(problem.model()).solutions)
        << seed;
  }
}

TEST(MinimalConflict, NoConflictExcludesASolutionThatIsStillWanted) {
  const auto device = open_cpu_device();
  size_t conflicts = 0;
  for (uint64_t seed = 0; seed < 200; ++seed) {
    const Problem problem(random_model(
        {.variables = 10, .largest_domain = 2, .tables = 0, .rows = 4, .linear_objective = true},
        seed));
    const Optimum optimum = optimum_of(problem.model());
    if (optimum.solutions == 0) {
      continue;
    }
    const auto columns =
        encode(problem.flat(), lower_to_program(problem.flat(), {.zero_one = true}).map,
               {optimum.assignment});
    bool excluded = false;
    SolveOptions options;
    TypeCache memory;
    options.environment.memory = &memory;
    memory.get<ConflictObserver>().on_conflict = [&](const Conflict& conflict) {
      ++conflicts;
      excluded |= std::all_of(conflict.begin(), conflict.end(), [&](uint32_t assumption) {
        return columns[assumption / 2] == assumption % 2;
      });
    };
    // With a step at a time, the pool is up to date whenever this looks.
    for (options.steps = 1; !excluded; ++*options.steps) {
      const Result result = solve(problem, Portfolio("minimal-conflict"), *device, options);
      if (result.objective == problem.as_objective(optimum.cost)) {
        break;
      }
      ASSERT_FALSE(excluded) << seed;
    }
  }
  EXPECT_GT(conflicts, 500);
}

}  // namespace
}  // namespace myrmex::core::testing
