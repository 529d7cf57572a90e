#pragma once

#include "engines/mip/propagation.hpp"

namespace myrmex::core {

/// What is left of a program within a box.
struct Presolved {
  LinearProgram program;
  std::vector<uint32_t> origins;  ///< Of each column.
  std::vector<double> fixed;      ///< For each original column, its value if it has left.

  [[nodiscard]] std::vector<double> expand(std::span<const double> values) const;
  [[nodiscard]] std::vector<double> restrict(std::span<const double> values) const;
};

/// Drops fixed columns and rows that always hold, and shrinks needlessly large coefficients of 0-1
/// columns. Nothing if the box holds no solution.
std::optional<Presolved> presolve(const LinearProgram& program, Box box,
                                  BoundPropagator& propagator);

}  // namespace myrmex::core
