#include "solvers/lp/linear_program.hpp"

#include <cmath>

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

LinearProgram to_linear_program(const Program& program, const FlatModel& flat) {
  LinearProgram linear;
  for (const Program::Column& column : program.columns) {
    linear.add_column(static_cast<double>(column.lower), static_cast<double>(column.upper),
                      static_cast<double>(column.cost), column.integer);
  }
  for (const Program::Constraint& constraint : program.constraints) {
    LinearRow& row = linear.rows.emplace_back(LinearRow{
        {}, static_cast<double>(constraint.lower), static_cast<double>(constraint.upper)});
    for (const auto& [column, coefficient] : constraint.entries) {
      row.entries.push_back({column, static_cast<double>(coefficient)});
    }
  }
  linear.constant = static_cast<double>(program.constant);
  linear.granularity = flat.cost_scale > 0 ? static_cast<double>(1 / flat.cost_scale) : 0;
  return linear;
}

}  // namespace myrmex::core
