#include <rapidcheck.h>

#include "engines/cp/backtracker.hpp"
#include "methods/mac/dense_network.hpp"
#include "methods/mac/sparse_network.hpp"
#include "tests/support/on_device.hpp"
#include "warp/cpu_device.hpp"

namespace myrmex::core::testing {
namespace {

/// Hard tables in every form that a file may have: constant, unary, repeated, listing supports.
Model untidy_csp(uint64_t seed) {
  std::mt19937_64 random(seed);
  const auto below = [&](size_t bound) { return static_cast<uint32_t>(random() % bound); };
  constexpr std::array kSizes = {1U, 2U, 2U, 3U, 3U, 4U, 5U, 9U, 17U, 31U, 32U, 33U, 70U};
  Model model;
  for (uint32_t space = 1, size = kSizes[below(13)];
       space * size < 5000 && model.variables.size() < 8;
       space *= size, size = kSizes[below(below(4) == 0 ? 13 : 7)]) {
    model.variables.push_back({Domain(size)});
  }
  for (uint32_t tables = below(3 * model.variables.size()); tables > 0; --tables) {
    Relation relation{.arity = below(20) == 0 ? below(2) : 2,
                      .default_cost = below(5) == 0 ? kForbidden : 0};
    std::vector<uint32_t> scope;
    size_t space = 1;
    while (scope.size() < relation.arity) {
      space *= model.domain_size(scope.emplace_back(below(model.variables.size())));
    }
    for (uint32_t tuples = below(space + 1); tuples > 0; --tuples) {
      for (const uint32_t variable : scope) {
        relation.tuples.push_back(below(model.domain_size(variable)));
      }
      relation.costs.push_back((below(8) == 0) == (relation.default_cost == 0) ? 0 : kForbidden);
    }
    model.tables.push_back({scope, std::make_shared<Relation>(std::move(relation))});
  }
  return model;
}

TEST(Mac, VerdictsEqualEnumeration) {
  const auto device = open_cpu_device();
  std::map<bool, int> seen;
  EXPECT_TRUE(rc::check([&] {
    const auto first_seed = *rc::gen::resize(100, rc::gen::arbitrary<uint32_t>());
    for (uint64_t seed = first_seed; seed < first_seed + uint64_t{10}; ++seed) {
      const Problem problem(untidy_csp(seed));
      bool soluble = false;
      enumerate(problem.model(), [&](const Assignment& values) {
        soluble = soluble || problem.check(values).feasible();
      });
      ++seen[soluble];
      for (const char* solver : {"mac restart=1", "auto", "lookahead restart=1"}) {
        if (solver[0] != 'l' || !find_solver("lookahead").refusal(problem, {})) {
          const Result result = solve(problem, portfolio_of(solver), *device, {});
          RC_ASSERT(name_of(result.status) == (soluble ? "satisfiable" : "unsatisfiable"));
        }
      }
      const Result walked = solve(problem, Portfolio("focused"), *device, {.steps = 300});
      RC_ASSERT(walked.status == Status::unknown || (soluble && walked.solution.has_value()));
    }
  }));
  EXPECT_GT(seen[true], 200);
  EXPECT_GT(seen[false], 200);
}

std::pair<Backtracker::Outcome, uint64_t> search(Network& network, const Problem& problem) {
  Backtracker backtracker(network, 10);
  const auto outcome = backtracker.run(~uint64_t{0}, {}, {});
  EXPECT_TRUE(outcome == Backtracker::Outcome::exhausted ||
              problem.check(network.solution()).feasible());
  return {outcome, backtracker.nodes()};
}

TEST(Mac, TheDenseNetworkAgreesWithTheSparseOneAndAcrossInstructionSets) {
  for (const char* recipe :
       {"model-a n=64 d=4 p1=0.2 p2=0.16", "model-a n=65 d=8 p1=0.08 p2=0.44",
        "model-a n=129 d=3 p1=0.06 p2=0.17", "model-a n=256 d=2 p1=0.02 p2=0.1",
        "model-b n=20 d=16 p1=0.4 p2=0.54", "model-b n=12 d=32 p1=0.6 p2=0.65",
        "model-a n=70 d=17 p1=0.07 p2=0.3", "model-a n=130 d=9 p1=0.035 p2=0.8"}) {
    for (uint64_t seed = 0; seed < 6; ++seed) {
      const auto problem = generated(recipe, seed);
      const BinaryView view(problem->binary().host);
      ASSERT_TRUE(view.shape.has_small_table) << recipe;
      const auto verdict = search(*make_sparse_network(view, {}), *problem).first;
      const auto dense = search(*make_dense_network(view), *problem);
      EXPECT_EQ(dense.first, verdict) << recipe;
      for (const SimdLevel level : {SimdLevel::portable, std::min(SimdLevel::avx2, simd_level())}) {
        EXPECT_EQ(search(*make_dense_network(view, level), *problem), dense) << recipe;
      }
    }
  }
}

TEST(Mac, SolvesABinaryEquationByParityWithoutSearch) {
  // The coefficients are of one size, so bounds say nothing, but each has its own power of 2.
  Model model;
  Row row{{}, 0, 0};
  for (uint32_t bit = 0; bit < 12; ++bit) {
    const uint32_t coefficient = (1U << 13U) + (1U << bit);
    model.variables.push_back({Domain(2)});
    row.form.terms.push_back({Real(coefficient), bit});
    row.lower = row.upper += bit % 2 == 0 ? coefficient : 0;
  }
  model.rows.push_back(row);
  const Result result = solve(Problem(model), Portfolio("mac"), *open_cpu_device(), {});
  EXPECT_EQ(result.solution->positions, Assignment({1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0}));
  EXPECT_EQ(result.steps, 0);
}

TEST(Mac, TriesThePreferredValuesFirst) {
  const auto problem = generated("model-rb n=25 planted=true");
  const BinaryView view(problem->binary().host);
  const Assignment known =
      solve(*problem, Portfolio("focused"), *open_cpu_device(), {}).solution->positions;
  for (const auto& network : {make_dense_network(view), make_sparse_network(view, {})}) {
    EXPECT_EQ(Backtracker(*network, 0).run(25, known, {}), Backtracker::Outcome::solution);
  }
}

}  // namespace
}  // namespace myrmex::core::testing
