// The steps of a proof, one at a time, against enumeration.
#include <gmock/gmock.h>

#include <random>

#include "engines/lp/exact_simplex.hpp"
#include "engines/lp/planted.hpp"
#include "engines/lp/relaxation.hpp"
#include "engines/mip/presolve.hpp"
#include "engines/mip/rounding_cuts.hpp"

namespace myrmex::core::testing {
namespace {

/// Knapsacks with tenths, which no double holds, over four integers from 0 to 3.
LinearProgram knapsacks(uint64_t seed) {
  std::mt19937_64 random(seed);
  LinearProgram program;
  program.rows.resize(2);
  for (uint32_t column = 0; column < 4; ++column) {
    program.add_column(0, column == 0 ? 1 : 3, -static_cast<double>(1 + random() % 9), true);
    for (LinearRow& row : program.rows) {
      row.entries.push_back(
          {column, static_cast<double>(1 + random() % (column == 0 ? 900 : 90)) / 10});
      row.upper = static_cast<double>(100 + random() % 400) / 10;
    }
  }
  return program;
}

/// In tenths, and so exactly.
std::vector<std::vector<double>> solutions_of(const LinearProgram& program) {
  std::vector<std::vector<double>> solutions;
  for (int code = 0; code < 128; ++code) {
    const std::vector<double> point = {1.0 * (code & 1), 1.0 * (code >> 1 & 3),
                                       1.0 * (code >> 3 & 3), 1.0 * (code >> 5)};
    if (std::all_of(program.rows.begin(), program.rows.end(), [&](const LinearRow& row) {
          return std::round(10 * row.activity(point)) <= std::round(10 * row.upper);
        })) {
      solutions.push_back(point);
    }
  }
  return solutions;
}

bool holds_exactly(const LinearRow& row, std::span<const double> point) {
  Rational sum;
  for (const auto& [column, coefficient] : row.entries) {
    sum += Rational(coefficient) * point[column];
  }
  return sum <= Rational(row.upper) + row.doubt + kUlp * std::abs(row.upper);
}

TEST(RoundingCuts, CutOffTheRelaxationAndNoSolution) {
  size_t cuts = 0;
  for (uint64_t seed = 0; seed < 300; ++seed) {
    const LinearProgram program = knapsacks(seed);
    Relaxation relaxation(program, {});
    for (Routine solving = relaxation.solve(program.box); solving.step();) {
    }
    const BoundPropagator propagator(program);
    for (const LinearRow& cut :
         RoundingCuts(program, propagator, {}).separate(relaxation.values(), &program.box)) {
      ++cuts;
      EXPECT_FALSE(holds_exactly(cut, relaxation.values()));
      for (const auto& solution : solutions_of(program)) {
        ASSERT_TRUE(holds_exactly(cut, solution)) << seed;
      }
    }
  }
  EXPECT_GT(cuts, 100);
}

TEST(Presolve, KeepsEverySolution) {
  size_t smaller = 0;
  for (uint64_t seed = 0; seed < 300; ++seed) {
    const LinearProgram program = knapsacks(seed);
    BoundPropagator propagator(program);
    const Presolved presolved = presolve(program, program.box, propagator).value();
    smaller += presolved.program.columns() < program.columns() ? 1 : 0;
    for (const auto& solution : solutions_of(program)) {
      const std::vector<double> kept = presolved.restrict(solution);
      ASSERT_EQ(presolved.expand(kept), solution) << seed;
      for (const LinearRow& row : presolved.program.rows) {
        ASSERT_LE(row.activity(kept), row.upper + row.doubt + 1e-13) << seed;
      }
    }
  }
  EXPECT_GT(smaller, 30);
}

TEST(PricedObjective, TakesNoSlopeForZero) {
  LinearProgram program;
  program.add_column(0, kLpInfinity, -1e-300, false);
  EXPECT_EQ(PricedObjective(program, true).least_over(program.box), -kLpInfinity);
}

TEST(ExactSimplex, AgreesWithClpAndItsOwnRows) {
  std::map<ExactSimplex::Outcome, int> seen;
  for (uint64_t seed = 0; seed < 120; ++seed) {
    std::mt19937_64 random(seed);
    const auto between = [&](int lowest, int highest) {
      return std::uniform_int_distribution(lowest, highest)(random);
    };
    ExactProgram program;
    program.rows.resize(
        between(2, 30));  // With few it pivots alone, and with many from Clp's basis.
    for (uint32_t column = 0; column < 20; ++column) {
      program.add_column(between(-3, 0), between(0, 9), between(-5, 5), false);
      for (ExactRow& row : program.rows) {
        row.entries.insert(row.entries.end(), between(0, 3) == 0 ? 1 : 0,
                           {column, between(1, 9) / 10.0});
        row.lower = between(-4, 1);
        row.upper = row.lower + between(0, 12);
      }
    }
    const LinearProgram rounded = to_doubles(program);
    Relaxation clp(rounded, {});
    ExactSimplex exact(program, {});
    for (Routine solving = clp.solve(rounded.box); solving.step();) {
    }
    for (Routine solving = exact.solve(100'000'000); solving.step();) {
    }
    ++seen[exact.outcome()];
    ASSERT_EQ(exact.outcome() == ExactSimplex::Outcome::optimal,
              clp.outcome() == Simplex::Outcome::optimal);
    if (exact.outcome() == ExactSimplex::Outcome::optimal) {
      EXPECT_NEAR(exact.objective().get_d(), clp.cost(), 1e-6);
      for (const ExactRow& row : program.rows) {
        Rational sum;
        for (const auto& [column, coefficient] : row.entries) {
          sum += rational_of(coefficient) * exact.value(column);
        }
        ASSERT_TRUE(sum >= rational_of(row.lower) && sum <= rational_of(row.upper)) << seed;
      }
    }
  }
  EXPECT_GT(seen[ExactSimplex::Outcome::optimal], 20);
  EXPECT_GT(seen[ExactSimplex::Outcome::infeasible], 20);
  EXPECT_EQ(seen[ExactSimplex::Outcome::unfinished], 0);
}

TEST(PlantedDeathTest, AStepThatLosesItAborts) {
  if (!kChecked) {
    GTEST_SKIP() << "this build has no assertions";
  }
  LinearProgram program = knapsacks(1);
  program.planted = {1, 3, 3, 3};
  program.rows[0].upper = 1;
  Box box = program.box;
  EXPECT_DEATH(BoundPropagator(program).propagate_all(box), "planted");
}

}  // namespace
}  // namespace myrmex::core::testing
