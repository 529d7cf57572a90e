// Mixed-integer rounding cuts, by the heuristic of Marchand and Wolsey: add up a few rows, replace
// each continuous column by its distance to a bound, and round.
#pragma once

#include <map>

#include "engines/mip/propagation.hpp"
#include "support/stop.hpp"

namespace myrmex::core {

/// The cuts rest on the program's own box, so they hold throughout a tree.
class RoundingCuts {
 public:
  /// The program and its propagator must outlive it.
  RoundingCuts(const LinearProgram& program, const BoundPropagator& columns, const Stop& stop);

  /// Rows that `point` does not meet, the deepest first. Every exact solution in `reach` meets
  /// them, by a bound on all the rounding errors of their derivation. Without `reach` they are no
  /// proof.
  std::vector<LinearRow> separate(std::span<const double> point, const Box* reach);

 private:
  /// A bound on a continuous column: `offset`, plus `factor` times an integer column if any.
  struct Bound {
    bool is_upper = false;
    double offset = 0;
    double factor = 0;
    uint32_t integer = 0;
    double doubt = 0;
    double distance = kLpInfinity;  ///< From the point.
  };

  /// A row as an equation: its entries, plus `sign` times a slack that is never negative.
  struct Slack {
    const LinearRow* row;
    double side;
    double sign;
    double value;
    double multiplier = 1;
  };

  struct Aggregate {
    std::map<uint32_t, double> entries;
    std::vector<Slack> slacks;
    double side = 0;
  };

  struct Knapsack;

  void find_nearest_bounds();
  [[nodiscard]] Slack slack_of(const LinearRow& row) const;
  static void add(Aggregate& sum, Slack slack, double multiplier);
  bool eliminate_a_column(Aggregate& sum) const;
  [[nodiscard]] std::optional<Knapsack> knapsack_of(const Aggregate& sum, double sign) const;
  [[nodiscard]] std::optional<LinearRow> cut_from(const Aggregate& sum, double sign) const;
  [[nodiscard]] double size_of(uint32_t column) const;
  [[nodiscard]] double error_of(const Aggregate& sum, const Knapsack& knapsack, double divisor,
                                double fraction) const;
  [[nodiscard]] std::optional<LinearRow> cleaned(const std::map<uint32_t, double>& entries,
                                                 double upper, double error) const;

  const LinearProgram& program_;
  const BoundPropagator& columns_;
  StopPoller poller_;
  std::span<const double> point_;
  const Box* reach_ = nullptr;
  std::vector<Bound> nearest_;
  std::vector<Slack> slacks_;
};

}  // namespace myrmex::core
