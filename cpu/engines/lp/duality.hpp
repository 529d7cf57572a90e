// Bounds from row multipliers. They hold whatever the multipliers are, so no error inside the
// simplex method can make them wrong: it can only make them weak. Their own rounding errors are
// met by allowances and not by directed rounding, and on a column without a bound a slope that
// looks like noise is taken for 0.
#pragma once

#include "lowering/linear_program.hpp"

namespace myrmex::core {

/// The objective with the rows priced in. Every point that meets the rows costs at least
/// `constant` plus the sum of `slopes` times its values.
class PricedObjective {
 public:
  /// With empty `costs` the objective is 0, and a positive least value proves infeasibility.
  PricedObjective(std::span<const double> costs, uint32_t columns, double constant);

  /// A positive multiplier leans on the row's lower bound, a negative one on its upper.
  void add(const LinearRow& row, double multiplier);

  /// Replaces a column by the end of its range that costs least.
  void minimise_over(uint32_t column, double lower, double upper);
  /// For a column between 0 and 1 whose slope the caller will use.
  void allow_for_rounding(uint32_t column) { magnitude_ += magnitudes_[column]; }
  /// Replaces every column, so it can be called once. Minus infinity if nothing bounds it.
  [[nodiscard]] double least_over(const Box& box);

  /// Less what rounding may have added.
  [[nodiscard]] double constant() const;
  [[nodiscard]] double slope(uint32_t column) const { return slopes_[column]; }
  [[nodiscard]] std::span<const double> slopes() const { return slopes_; }

 private:
  std::vector<double> slopes_;
  std::vector<double> magnitudes_;  ///< Of all that went into each slope.
  double constant_;
  double magnitude_;
};

}  // namespace myrmex::core
