// Linear systems in rational numbers, for ExactSimplex.
#pragma once

#include <vector>

#include "model/rational.hpp"
#include "support/stop.hpp"

namespace myrmex::core {

struct RationalEntry {
  uint32_t index;
  Rational value;
};
using RationalVector = std::vector<RationalEntry>;

/// Does the arithmetic, and counts it in a way that is the same on every machine. One unit is an
/// operation on small numbers.
class WorkMeter {
 public:
  struct Spent {};  ///< Is thrown at the limit.

  explicit WorkMeter(const Stop& stop) : poller_(stop) {}

  void allow(uint64_t more) { limit_ = work_ + more; }
  [[nodiscard]] uint64_t work() const { return work_; }
  void count(uint64_t units);
  /// from -= first * second
  void subtract_product(Rational& from, const Rational& first, const Rational& second);

 private:
  StopPoller poller_;
  uint64_t work_ = 0;
  uint64_t limit_ = 0;
  Rational product_;
};

/// A square matrix, factorised by sparse Gaussian elimination, whose columns can be replaced.
class ExactFactors {
 public:
  /// The meter must outlive it.
  ExactFactors(const std::vector<const RationalVector*>& columns, WorkMeter& meter);

  /// If the matrix is singular: columns to give up, each with the row whose unit column should take
  /// its place. Nothing else may then be called.
  [[nodiscard]] const std::vector<std::pair<uint32_t, uint32_t>>& defects() const {
    return defects_;
  }

  [[nodiscard]] std::vector<Rational> solve(std::vector<Rational> right) const;
  [[nodiscard]] std::vector<Rational> solve_transposed(std::vector<Rational> right) const;

  /// `solved` is what `solve` gave for the new column.
  void replace(uint32_t column, const std::vector<Rational>& solved);
  [[nodiscard]] size_t replacements() const { return replacements_.size(); }

 private:
  struct Elimination {
    uint32_t row;
    uint32_t column;
    Rational pivot;
    RationalVector rest_of_row = {};
    RationalVector multiples = {};  ///< Of this row, taken from the others.
  };

  struct Replacement {
    uint32_t column;
    Rational pivot;
    RationalVector others = {};
  };

  class Remainder;

  WorkMeter& meter_;
  std::vector<Elimination> eliminations_;
  std::vector<Replacement> replacements_;
  std::vector<std::pair<uint32_t, uint32_t>> defects_;
};

}  // namespace myrmex::core
