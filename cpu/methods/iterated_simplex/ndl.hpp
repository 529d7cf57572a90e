// The rounding rule of the iterated simplex method. A variable's NDL is the Euclidean distance from
// its columns to their rounding. The rule is a heuristic: a fixing may lose every solution.
#pragma once

#include "lowering/program_lowering.hpp"

namespace myrmex::core {

/// Sending a variable's largest column to 1, or an integer to its nearest value.
struct NdlRounding {
  uint32_t variable;
  uint32_t column;
  double value;
  double ndl;
};

/// One for each variable that the box has not fixed: the nearest first, and equals in the order of
/// the variables. A flag or an integer is measured as if the two values around it had a column
/// each. No encoding may be in digits.
std::vector<NdlRounding> roundings_by_ndl(std::span<const VariableColumns> encodings,
                                          const Box& box, std::span<const double> values);

/// Counts of roundings, in their order.
struct NdlChoice {
  size_t whole;  ///< So many at the front have an NDL of 0.
  size_t fixed;  ///< So many at the front are to be applied, the whole ones included.
  /// If only the nearest fractional one is taken, for want of any below the threshold: how many are
  /// as near, itself included. Any of them may take its place. Otherwise 0.
  size_t tied;

  bool operator==(const NdlChoice&) const = default;
};

/// Takes all that are whole or below the threshold, and if none of those is fractional, the next.
NdlChoice choose_by_ndl(std::span<const NdlRounding> roundings, double threshold);

}  // namespace myrmex::core
