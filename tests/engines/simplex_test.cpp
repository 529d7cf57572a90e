// The dense simplex method, against Clp and against its own multipliers.
#include <gmock/gmock.h>

#include <deque>
#include <random>

#include "engines/lp/dense_simplex.hpp"
#include "engines/lp/duality.hpp"
#include "engines/lp/sparse_simplex.hpp"

namespace myrmex::core::testing {
namespace {

/// Both methods on one random LP. Small whole numbers, and many zeros, make it degenerate.
class BothMethods {
 public:
  explicit BothMethods(uint64_t seed) : random_(seed) {
    for (int column = between(1, 25); column > 0; --column) {
      const double cost = seed % 4 == 0 ? 0 : between(-3, 3) * (seed % 3 == 0 ? 1000.5 : 1);
      const double lower = between(-2, 0);
      program_.add_column(lower,
                          cost >= 0 && between(0, 5) == 0 ? kLpInfinity : lower + between(0, 6),
                          cost, false);
    }
    dense_.emplace(program_.box, program_.costs);
    box_ = program_.box;
  }

  int between(int lowest, int highest) {
    return std::uniform_int_distribution(lowest, highest)(random_);
  }

  void add_row() {
    LinearRow& row = stored_.emplace_back();
    const double scale = between(0, 3) == 0 ? 500 : 1;
    for (uint32_t column = 0; column < program_.columns(); ++column) {
      if (const int coefficient = between(-4, 4); coefficient != 0 && between(0, 1) == 0) {
        row.entries.push_back({column, scale * coefficient});
      }
    }
    const int kind = between(0, 6);
    row.lower = kind < 3 ? -kLpInfinity : scale * between(-6, 0);
    row.upper = kind == 3 ? row.lower : kind == 4 ? kLpInfinity : scale * between(0, 6);
    rows_.push_back(&row);
    dense_->add_rows(std::span(rows_).last(1));
  }

  void drop_basic_rows() {
    std::vector<int> dropped;
    for (uint32_t row = 0; row < rows_.size(); ++row) {
      if (dense_->is_basic_row(row) && between(0, 1) == 0) {
        dropped.push_back(static_cast<int>(row));
        rows_[row] = nullptr;
      }
    }
    std::erase(rows_, nullptr);
    dense_->remove_rows(dropped);
  }

  void change_box() {
    box_ = program_.box;
    for (uint32_t column = 0; column < program_.columns(); ++column) {
      if (between(0, 5) == 0) {
        box_.fix(column, std::min(box_.lower[column] + between(0, 2), box_.upper[column]));
      }
    }
  }

  Simplex::Outcome solve_and_compare() {
    dense_->set_box(box_);
    SparseSimplex clp(box_, program_.costs, {});
    clp.add_rows(rows_);
    const Simplex::Outcome outcome = dense_->solve(100'000, kLpInfinity);
    EXPECT_EQ(outcome, clp.solve(100'000, kLpInfinity));
    if (outcome != Simplex::Outcome::optimal) {
      EXPECT_GT(proven_bound(false), 1e-9);
      return outcome;
    }
    const double tolerance = 1e-6 * (1 + std::abs(clp.cost()));
    EXPECT_NEAR(dense_->cost(), clp.cost(), tolerance);
    EXPECT_NEAR(proven_bound(true), clp.cost(), tolerance);
    for (const LinearRow* row : rows_) {
      const double sum = row->activity(dense_->values());
      EXPECT_NEAR(sum, std::clamp(sum, row->lower, row->upper), 1e-6);
    }
    return outcome;
  }

 private:
  [[nodiscard]] double proven_bound(bool with_costs) const {
    PricedObjective priced(program_, with_costs);
    const std::vector<double> multipliers = dense_->multipliers();
    for (size_t row = 0; row < rows_.size(); ++row) {
      priced.add(*rows_[row], multipliers[row]);
    }
    Box reach = box_;  // No vertex is further out.
    std::replace(reach.upper.begin(), reach.upper.end(), kLpInfinity, 1e5);
    return priced.least_over(reach);
  }

  std::mt19937_64 random_;
  LinearProgram program_;
  Box box_;
  std::deque<LinearRow> stored_;
  std::vector<const LinearRow*> rows_;
  std::optional<DenseSimplex> dense_;
};

TEST(DenseSimplex, AgreesWithClpAsRowsAndBoundsChange) {
  std::map<Simplex::Outcome, int> seen;
  for (uint64_t seed = 0; seed < 150 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    BothMethods lp(seed);
    for (int round = 0; round < 30; ++round) {
      const int change = lp.between(0, 9);
      change < 5 ? lp.add_row() : change == 5 ? lp.drop_basic_rows() : lp.change_box();
      ++seen[lp.solve_and_compare()];
    }
  }
  EXPECT_GT(seen[Simplex::Outcome::optimal], 1000);
  EXPECT_GT(seen[Simplex::Outcome::infeasible], 300);
}

TEST(DenseSimplex, DoesNotGoInCirclesWhenAllCostsAreZero) {
  std::mt19937 random(1);
  LinearProgram program;
  std::vector<const LinearRow*> rows;
  program.rows.resize(20);
  for (uint32_t column = 0; column < 80; ++column) {
    program.add_column(0, 1, 0, false);
    for (LinearRow& row : program.rows) {
      row.entries.push_back({column, static_cast<double>(random() % 50)});
      row.lower = row.upper = 1000;
    }
  }
  for (const LinearRow& row : program.rows) {
    rows.push_back(&row);
  }
  DenseSimplex simplex(program.box, program.costs);
  simplex.add_rows(rows);
  for (int solve = 0; solve < 200; ++solve) {
    Box box = program.box;
    for (int fixed = 0; fixed < 40; ++fixed) {
      box.fix(static_cast<uint32_t>(random() % 80), static_cast<double>(random() % 2));
    }
    simplex.set_box(box);
    ASSERT_THAT(simplex.solve(300, kLpInfinity),
                ::testing::AnyOf(Simplex::Outcome::optimal, Simplex::Outcome::infeasible));
  }
}

}  // namespace
}  // namespace myrmex::core::testing
