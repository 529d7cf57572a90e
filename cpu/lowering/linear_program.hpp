// A Program in doubles, as the LP solvers work on it.
#pragma once

#include <cmath>

#include "lowering/program.hpp"

namespace myrmex::core {

constexpr double kLpInfinity = std::numeric_limits<double>::infinity();

/// Adding so large a number rounds, and does it without a call to the maths library.
inline bool is_fractional(double value) {
  constexpr double kRounder = 0x1.8p52;
  return std::abs(value - (value + kRounder - kRounder)) > 1e-6 && std::abs(value) < 0x1p51;
}

struct LinearEntry {
  uint32_t column;
  double coefficient;
};

struct LinearRow {
  std::vector<LinearEntry> entries;
  double lower = -kLpInfinity;
  double upper = kLpInfinity;

  [[nodiscard]] double activity(std::span<const double> values) const {
    double sum = 0;
    for (const auto& [column, coefficient] : entries) {
      sum += coefficient * values[column];
    }
    return sum;
  }
};

struct Box {
  std::vector<double> lower;
  std::vector<double> upper;

  [[nodiscard]] bool is_fixed(uint32_t column) const { return lower[column] == upper[column]; }
  void fix(uint32_t column, double value) { lower[column] = upper[column] = value; }
};

/// To be minimised.
struct LinearProgram {
  Box box;
  std::vector<double> costs;
  std::vector<uint8_t> is_integer;
  std::vector<LinearRow> rows;
  double constant = 0;
  /// Solutions that differ in cost do so by at least this. 0 if that is not known.
  double granularity = 0;

  [[nodiscard]] uint32_t columns() const { return static_cast<uint32_t>(costs.size()); }
  uint32_t add_column(double lower, double upper, double cost, bool integer);

  /// A lower bound from here on leaves no room for a solution that is better than `cutoff`. With
  /// continuous costs, better means by more than one part in ten million.
  [[nodiscard]] double prune_level(Real cutoff) const;
};

/// Leaves `program` without its constraints.
LinearProgram take_linear_program(Program& program, const FlatModel& flat);

}  // namespace myrmex::core
