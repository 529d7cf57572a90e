// The exact optimum of a small linear model, by enumerating the integers and eliminating the
// continuous variables after Fourier and Motzkin. It shares nothing with a simplex method.
#pragma once

#include <gmpxx.h>

#include <optional>
#include <string>
#include <vector>

namespace myrmex::core::testing {

struct ExactModel {
  struct Column {
    std::optional<mpq_class> lower;
    std::optional<mpq_class> upper;
    mpq_class cost;
    bool integer = false;  ///< Then it has both bounds.
  };

  /// The sum is at most `limit`, or equal to it.
  struct Inequality {
    std::vector<mpq_class> coefficients;
    mpq_class limit;
    bool is_equation = false;
  };

  std::vector<Column> columns;
  std::vector<Inequality> rows;

  /// In the LP format. All numbers must be decimals.
  [[nodiscard]] std::string text() const;
};

struct ExactAnswer {
  enum class Kind { infeasible, optimal, unbounded };

  Kind kind = Kind::infeasible;
  mpq_class cost = {};
  std::vector<mpq_class> point = {};
};

/// Minimises.
ExactAnswer solve_by_elimination(const ExactModel& model);

}  // namespace myrmex::core::testing
