// A mixed-integer linear program. Readers, writers and the lowering keep its numbers exact, and the
// LP solvers work on a copy in doubles. Each number of that copy is within a unit in its last place
// of the true one, and what rounding adds later is kept as `doubt`, so that proofs can allow for
// it.
#pragma once

#include <cmath>

#include "lowering/lp_tolerances.hpp"
#include "model/model.hpp"

namespace myrmex::core {

template <class Number>
struct BasicEntry {
  uint32_t column;
  Number coefficient;
};

/// lower <= the sum of the entries <= upper.
template <class Number>
struct BasicRow {
  std::vector<BasicEntry<Number>> entries;
  Number lower = -std::numeric_limits<Number>::infinity();
  Number upper = std::numeric_limits<Number>::infinity();
  Number doubt = 0;  ///< By how much an exact solution may miss it.

  [[nodiscard]] Number activity(std::span<const Number> values) const {
    Number sum = 0;
    for (const auto& [column, coefficient] : entries) {
      sum += coefficient * values[column];
    }
    return sum;
  }
};

/// The bounds of each column.
template <class Number>
struct BasicBox {
  std::vector<Number> lower;
  std::vector<Number> upper;

  [[nodiscard]] bool is_fixed(uint32_t column) const { return lower[column] == upper[column]; }
  void fix(uint32_t column, Number value) { lower[column] = upper[column] = value; }
};

/// To be minimised.
template <class Number>
struct BasicProgram {
  BasicBox<Number> box;
  std::vector<Number> costs;
  std::vector<uint8_t> is_integer;
  std::vector<BasicRow<Number>> rows;
  Number constant = 0;
  /// Solutions that differ in cost do so by at least this. 0 if that is not known.
  Number granularity = 0;
  Number doubt = 0;  ///< By how much the constant may be off.
  /// The columns of the Problem's planted solution, if this program has it, and its slack.
  std::vector<double> planted = {};
  double planted_slack = 0;

  [[nodiscard]] uint32_t columns() const { return static_cast<uint32_t>(costs.size()); }

  uint32_t add_column(Number lower, Number upper, Number cost, bool integer) {
    box.lower.push_back(lower);
    box.upper.push_back(upper);
    costs.push_back(cost);
    is_integer.push_back(integer ? 1 : 0);
    return columns() - 1;
  }
};

using ExactEntry = BasicEntry<Real>;
using ExactRow = BasicRow<Real>;
using ExactBox = BasicBox<Real>;
using ExactProgram = BasicProgram<Real>;

using LinearEntry = BasicEntry<double>;
using LinearRow = BasicRow<double>;
using Box = BasicBox<double>;
using LinearProgram = BasicProgram<double>;

constexpr double kLpInfinity = std::numeric_limits<double>::infinity();

/// What one operation on doubles may be off by, as a share, with room to spare for errors in
/// errors.
constexpr double kUlp = std::numeric_limits<double>::epsilon();
/// Up to here a double holds every whole number.
constexpr double kLargestWhole = 0x1p53;

LinearProgram to_doubles(ExactProgram program);

/// Rounds the sides of rows of integers to the sums that their common divisor allows.
void round_sides(ExactProgram& program);

/// By how much a solution must beat a finite cutoff to be worth looking for.
double least_gain(const LinearProgram& program, Real cutoff);

/// What a lower bound has to reach to leave no room for a solution that is better than `cutoff`.
struct PruneLevels {
  double search;  ///< Below it there may be a gain that is worth looking for.
  double proof;  ///< Enough for `optimal`. With continuous costs it is lower, for a proof's errors.

  PruneLevels(const LinearProgram& program, Real cutoff);
};

/// Adding so large a number rounds, and does it without a call to the maths library.
inline bool is_fractional(double value) {
  constexpr double kRounder = 0x1.8p52;
  constexpr double kLargestRounded = 0x1p51;
  return std::abs(value - (value + kRounder - kRounder)) > lp::kIntegrality &&
         std::abs(value) < kLargestRounded;
}

inline bool is_flag(const LinearProgram& program, uint32_t column) {
  return program.is_integer[column] != 0 && program.box.lower[column] == 0 &&
         program.box.upper[column] == 1;
}

/// The row says how a demand is met: it is an equation over columns that start at 0, all positive.
bool is_choice_row(const LinearRow& row, const Box& box);

}  // namespace myrmex::core
