#include "lowering/linear_program.hpp"

#include <cmath>
#include <utility>

namespace myrmex::core {

uint32_t LinearProgram::add_column(double lower, double upper, double cost, bool integer) {
  box.lower.push_back(lower);
  box.upper.push_back(upper);
  costs.push_back(cost);
  is_integer.push_back(integer ? 1 : 0);
  return columns() - 1;
}

double LinearProgram::prune_level(Real cutoff) const {
  const auto level = static_cast<double>(cutoff);
  if (std::isinf(level)) {
    return level;
  }
  return granularity > 0 ? level - 0.999 * granularity + 1e-14 * std::abs(level)
                         : level - 1e-7 * std::max(std::abs(level), 1.0);
}

namespace {

/// Shrinks the coefficient of each 0-1 column that switches a one-sided row off to the least that
/// does so. The solutions stay the same, and a big M no longer drowns in the LP's tolerances.
void tighten(Program::Constraint& row, std::span<const Program::Column> columns) {
  if ((row.lower == -kInfinity) == (row.upper == kInfinity)) {
    return;
  }
  const Real sign = row.lower == -kInfinity ? 1 : -1;
  Real& limit = sign > 0 ? row.upper : row.lower;
  Real excess = -sign * limit;  // The most by which the row can be missed.
  for (const auto& [column, coefficient] : row.entries) {
    const Real end = sign * coefficient > 0 ? columns[column].upper : columns[column].lower;
    excess += coefficient == 0 ? 0 : sign * coefficient * end;
  }
  for (auto& [column, coefficient] : row.entries) {
    const auto& [lower, upper, cost, integer] = columns[column];
    if (integer && lower == 0 && upper == 1 && excess > 1e-3 && std::abs(coefficient) > excess) {
      const Real smaller = std::copysign(excess, coefficient);
      limit -= sign * coefficient > 0 ? coefficient - smaller : 0;
      coefficient = smaller;
    }
  }
}

}  // namespace

LinearProgram take_linear_program(Program& program, const FlatModel& flat) {
  LinearProgram linear;
  for (const Program::Column& column : program.columns) {
    linear.add_column(static_cast<double>(column.lower), static_cast<double>(column.upper),
                      static_cast<double>(column.cost), column.integer);
  }
  linear.rows.reserve(program.constraints.size());
  for (Program::Constraint& constraint : program.constraints) {
    tighten(constraint, program.columns);
    LinearRow& row = linear.rows.emplace_back(LinearRow{
        {}, static_cast<double>(constraint.lower), static_cast<double>(constraint.upper)});
    row.entries.reserve(constraint.entries.size());
    for (const auto& [column, coefficient] : std::exchange(constraint.entries, {})) {
      row.entries.push_back({column, static_cast<double>(coefficient)});
    }
  }
  program.constraints = {};
  linear.constant = static_cast<double>(program.constant);
  linear.granularity = flat.cost_scale > 0 ? static_cast<double>(1 / flat.cost_scale) : 0;
  return linear;
}

}  // namespace myrmex::core
