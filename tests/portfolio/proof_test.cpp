// The solvers that prove things about linear models, against exact arithmetic on nasty numbers.
#include <random>

#include "formats/lp.hpp"
#include "model/rational.hpp"
#include "tests/reference/elimination.hpp"
#include "tests/support/on_device.hpp"
#include "warp/cpu_device.hpp"

namespace myrmex::core::testing {
namespace {

/// Rows pass through a common point, or near it, so that errors of a hair decide the answer.
class NastyModels {
 public:
  explicit NastyModels(uint64_t seed) : random_(seed), style_(seed % 5) {}

  ExactModel draw() {
    ExactModel model;
    std::vector<mpq_class> point;
    const mpq_class cost_unit = between(0, 2) == 0 ? ten(-9, 9) : 1;
    const mpq_class price = cost_unit == 1 && style_ != 3 && between(0, 1) == 0 ? ten(8, 11) : 0;
    for (int count = between(0, 3); count > 0; --count) {
      const int lower = between(-1, 1);
      model.columns.push_back({lower, lower + between(1, 2), price + number() * cost_unit, true});
      point.emplace_back(lower + between(0, 1));
    }
    for (int count = between(point.empty() ? 1 : 0, 3); count > 0; --count) {
      const mpq_class& value = point.emplace_back(between(0, 99) * ten(-1, 1));
      const std::optional<mpq_class> uppers[] = {{}, {}, value, mpq_class(value + ten(0, 9))};
      model.columns.push_back({between(0, 4) == 0 ? std::nullopt : std::optional<mpq_class>(0),
                               uppers[between(0, 3)], number() * cost_unit});
    }
    for (int count = between(1, 4); count > 0; --count) {
      auto& row = model.rows.emplace_back(ExactModel::Inequality{{}, 0, between(0, 3) == 0});
      for (size_t index = 0; index < point.size(); ++index) {
        const bool is_big_m = style_ == 4 && model.columns[index].integer && between(0, 1) == 0;
        row.coefficients.emplace_back(between(0, 2) == 0 ? mpq_class()
                                                         : number() * (is_big_m ? ten(4, 9) : 1));
        row.limit += row.coefficients.back() * point[index];
      }
      row.limit += between(0, 2) == 0 ? number() : 0;
    }
    return model;
  }

 private:
  int between(int lowest, int highest) {
    return std::uniform_int_distribution(lowest, highest)(random_);
  }

  mpq_class ten(int lowest, int highest) {
    const int exponent = between(lowest, highest);
    const mpz_class power("1" + std::string(std::abs(exponent), '0'));
    return exponent < 0 ? mpq_class(1, power) : mpq_class(power);
  }

  mpq_class number() {
    const int whole = between(1, 9) * (between(0, 1) == 0 ? -1 : 1);
    switch (style_) {
      case 1:
        return whole * between(1, 99) * ten(-2, -1);
      case 2:
        return whole * ten(-4, 5);
      case 3:  // Thirds and sevenths as people round them.
        return whole * 1'000'000'000L / (between(0, 1) == 0 ? 3 : 7) * ten(-9, -9);
      default:
        return whole;
    }
  }

  std::mt19937_64 random_;
  uint64_t style_;
};

Solution solution_at(const ExactModel& exact, const Model& model,
                     const std::vector<mpq_class>& point) {
  Solution solution;
  for (size_t index = 0; index < point.size(); ++index) {
    if (exact.columns[index].integer) {
      const Domain& domain = model.variables[solution.positions.size()].domain;
      solution.positions.push_back(domain.position_of(point[index].get_num().get_si()).value());
    } else {
      solution.reals.push_back(static_cast<double>(real_of(point[index])));
    }
  }
  return solution;
}

/// A solution may beat the exact optimum by way of the tolerance. Nothing may be worse.
void expect_optimum(const Problem& problem, const Result& result, const ExactAnswer& truth) {
  ASSERT_EQ(result.status, Status::optimal);
  const Verdict verdict = problem.check(result.solution->positions, result.solution->reals);
  const Real optimum = refined(real_of(truth.cost));
  const Real gap = problem.cost_step() > 0 ? 0 : kOptimalityGap * std::abs(verdict.cost);
  EXPECT_LE(verdict.cost,
            optimum + gap + (problem.cost_step() > 0 ? 1e-18 : 1e-15) * verdict.cost_size);
  if (is_exact_solution(problem.model(), *result.solution)) {
    EXPECT_GE(verdict.cost, optimum - 1e-15 * verdict.cost_size);
  }
}

class Proofs : public ::testing::TestWithParam<const char*> {};

TEST_P(Proofs, AgreeWithExactElimination) {
  using Kind = ExactAnswer::Kind;
  const auto device = open_cpu_device();
  std::map<Kind, int> seen;
  for (uint64_t seed = 0; seed < 1000 && !HasFailure(); ++seed) {
    const ExactModel exact = NastyModels(seed).draw();
    SCOPED_TRACE(exact.text());
    const ExactAnswer truth = solve_by_elimination(exact);
    Problem problem(read_lp({"nasty.lp", exact.text()}));
    if (truth.kind == Kind::optimal) {
      problem.plant(solution_at(exact, problem.model(), truth.point));
    }
    const Result result = solve(problem, Portfolio(GetParam()), *device, {.steps = 100'000});
    ++seen[truth.kind];
    if (truth.kind == Kind::optimal) {
      expect_optimum(problem, result, truth);
    } else if (truth.kind == Kind::unbounded) {
      EXPECT_TRUE(result.unbounded && result.status == Status::satisfiable && !result.bound);
    } else if (result.status != Status::unsatisfiable) {
      EXPECT_TRUE(result.solution && !is_exact_solution(problem.model(), *result.solution));
    }
  }
  EXPECT_GT(seen[Kind::optimal], 500);
  EXPECT_GT(seen[Kind::infeasible], 30);
  EXPECT_GT(seen[Kind::unbounded], 30);
}

INSTANTIATE_TEST_SUITE_P(Solvers, Proofs, ::testing::Values("branch", "minimal-conflict", "auto"));

TEST(Proofs, StayOpenWithoutExactArithmetic) {
  // The optimum is a whole line, so no bound on x and y makes the rounded slopes harmless.
  const Problem problem(
      read_lp({"line.lp", "min\n 0.1 x - 0.1 y\nst\n 0.3 x - 0.3 y >= 1\nend\n"}));
  const auto device = open_cpu_device();
  for (const std::string solver : {"branch", "minimal-conflict"}) {
    const Result open = solve(problem, portfolio_of(solver + " exact_work=0"), *device, {});
    EXPECT_TRUE(open.status == Status::satisfiable && !open.bound) << solver;
    EXPECT_EQ(solve(problem, Portfolio(solver), *device, {}).status, Status::optimal) << solver;
  }
}

}  // namespace
}  // namespace myrmex::core::testing
