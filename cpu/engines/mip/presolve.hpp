#pragma once

#include "engines/mip/propagation.hpp"

namespace myrmex::core {

/// What is left of a program within a box.
struct Presolved {
  LinearProgram program;
  std::vector<uint32_t> origins;  ///< Of each column.
  std::vector<double> fixed;      ///< For each original column, its value if it has left.

  /// From the smaller program's columns to the original's, and back. Missing values count as 0.
  [[nodiscard]] std::vector<double> expand(std::span<const double> values) const;
  [[nodiscard]] std::vector<double> restrict(std::span<const double> values) const;
};

/// Drops fixed columns and rows that always hold, and shrinks needlessly large coefficients of 0-1
/// columns. The solutions in the box and their costs stay, up to the tolerances. Nothing if
/// propagation shows that there are none. The propagator must be this program's.
std::optional<Presolved> presolve(const LinearProgram& program, Box box,
                                  BoundPropagator& propagator);

}  // namespace myrmex::core
