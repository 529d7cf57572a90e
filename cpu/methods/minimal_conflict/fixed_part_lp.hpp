#pragma once

#include "engines/lp/duality.hpp"
#include "engines/lp/sparse_simplex.hpp"
#include "methods/minimal_conflict/conflict_store.hpp"

namespace myrmex::core {

/// Hara's LP(x*): what is left of a mixed 0-1 program when its 0-1 columns, which come first, are
/// fixed. Rows with one continuous column become bounds, so the LP itself is often small.
class FixedPartLp {
 public:
  /// The program must outlive it.
  FixedPartLp(const LinearProgram& program, const Stop& stop);

  struct Evaluation {
    /// All the columns, if the LP had an optimum.
    std::optional<std::vector<double>> solution;
    /// At any 0-1 point, `constant` plus the slopes of its ones is a lower bound: on the cost if
    /// there is a solution here, and otherwise on an amount that no feasible point has above 0.
    double constant = 0;
    std::vector<double> slopes = {};
  };

  /// Takes a value for each 0-1 column. The bound is worked out from the multipliers, so a failed
  /// solve only makes it weak. It holds for the solutions in `reach`. The solution has not been
  /// checked.
  Evaluation evaluate(const std::vector<uint8_t>& point, const Box& reach);
  [[nodiscard]] uint32_t flags() const { return flags_; }

 private:
  struct Bounding {
    const LinearRow* row;
    uint32_t column;
    double coefficient;
  };

  [[nodiscard]] const LinearRow* most_violated_pure_row() const;
  /// Returns a column whose bounds cross.
  std::optional<uint32_t> derive_bounds();
  [[nodiscard]] Evaluation price(std::span<const double> multipliers, bool with_costs) const;
  [[nodiscard]] Evaluation conclude(const PricedObjective& priced) const;
  [[nodiscard]] Evaluation from_crossed_bounds(uint32_t column) const;

  const LinearProgram& program_;
  uint32_t flags_;
  std::vector<const LinearRow*> pure_rows_;
  std::vector<Bounding> bounding_rows_;
  std::vector<const LinearRow*> coupling_rows_;
  std::vector<double> values_;  ///< The point, then zeros.
  Box box_;                     ///< Of the continuous columns alone.
  std::vector<const Bounding*> lower_sources_;
  std::vector<const Bounding*> upper_sources_;
  Box reach_;  ///< With the 0-1 columns at 0.
  std::optional<SparseSimplex> simplex_;
};

/// The level that shows a point to be infeasible.
constexpr double kAboveZero = std::numeric_limits<double>::min();

/// A smallest set of the point's assumptions that keeps the evaluation's bound at `level` or above,
/// whatever the other columns are. Nothing if even the whole point does not.
std::optional<Conflict> minimal_conflict(const FixedPartLp::Evaluation& evaluation,
                                         const std::vector<uint8_t>& point, double level);

}  // namespace myrmex::core
