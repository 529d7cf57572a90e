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

/// If one value of a 0-1 column makes a one-sided row hold with room to spare, its coefficient
/// gives that room up. The solutions stay, the relaxation gets tighter, and a big M no longer
/// drowns in the LP's tolerances.
void shrink_big_m(LinearRow& row, const LinearProgram& program);

/// Drops fixed columns and rows that always hold, and shrinks each big M. Every exact solution in
/// the box stays, with its cost, as far as the new program's doubts say. Nothing if
/// propagation shows that there are none. The propagator must be this program's.
std::optional<Presolved> presolve(const LinearProgram& program, Box box,
                                  BoundPropagator& propagator);

}  // namespace myrmex::core
