// Bounds from row multipliers. They hold whatever the multipliers are, so no error inside the
// simplex method can make them wrong: it can only make them weak. Each sum carries a bound on its
// own rounding errors and on those of the data, and the result gives way by that.
#pragma once

#include "lowering/linear_program.hpp"

namespace myrmex::core {

/// A sum of products of doubles, and how far the exact one may be from it.
struct Enclosure {
  double value = 0;
  double error = 0;

  /// Takes a product of two numbers, either of which may have been rounded.
  void add(double term) {
    constexpr double kAgainstUnderflow = 1e-290;
    value += term;
    error += kUlp * (2 * std::abs(term) + std::abs(value)) + kAgainstUnderflow;
  }
  [[nodiscard]] double lowest() const { return value - error - kUlp * std::abs(value); }
  [[nodiscard]] double highest() const { return value + error + kUlp * std::abs(value); }
};

/// The objective with the rows priced in. Every exact solution costs at least the constant plus the
/// sum of the slopes times its values.
class PricedObjective {
 public:
  /// Without its costs the objective is 0, and a positive least value proves infeasibility.
  PricedObjective(const LinearProgram& program, bool with_costs);

  /// A positive multiplier leans on the row's lower bound, a negative one on its upper.
  void add(const LinearRow& row, double multiplier);

  /// Minus infinity if a column has no end on a side to which its slope may lean. That is so
  /// wherever a slope that should be 0 has a rounding error: a Reach supplies such ends.
  [[nodiscard]] double least_over(const Box& box) const;

  [[nodiscard]] const Enclosure& slope(uint32_t column) const { return slopes_[column]; }

 private:
  std::vector<Enclosure> slopes_;
  Enclosure constant_;
};

}  // namespace myrmex::core
