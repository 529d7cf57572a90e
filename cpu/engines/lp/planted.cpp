#include "engines/lp/planted.hpp"

namespace myrmex::core::planted {
namespace {

/// How far a column may be from its planted value.
double slack_of(const LinearProgram& program, uint32_t column) {
  const double floor = program.planted_slack < kTolerance ? 0 : 1;
  return program.is_integer[column] != 0
             ? 0
             : program.planted_slack * (floor + std::abs(program.planted[column]));
}

/// What that, and the audit's own rounding, may do to a term of a sum.
double leeway_of(const LinearProgram& program, uint32_t column, double coefficient) {
  return std::abs(coefficient) *
         (slack_of(program, column) + 2 * kUlp * std::abs(program.planted[column]));
}

double cost_with_leeway(const LinearProgram& program, int sign) {
  Real cost = program.constant + sign * (program.doubt + 2 * kUlp * std::abs(program.constant));
  for (uint32_t column = 0; column < program.columns(); ++column) {
    cost += Real{program.costs[column]} * program.planted[column] +
            sign * leeway_of(program, column, program.costs[column]);
  }
  return static_cast<double>(cost);
}

bool is_within(const LinearProgram& program, const Box& box, double slacks) {
  for (uint32_t column = 0; column < program.columns(); ++column) {
    const double value = program.planted[column];
    if (std::max(box.lower[column] - value, value - box.upper[column]) >
        slacks * slack_of(program, column)) {
      return false;
    }
  }
  return true;
}

}  // namespace

bool is_inside(const LinearProgram& program, const Box& box) { return is_within(program, box, 0); }
bool is_kept(const LinearProgram& program, const Box& box) { return is_within(program, box, 1); }

bool meets(const LinearProgram& program, const LinearRow& row) {
  Real sum = 0;
  Real leeway = row.doubt + program.planted_slack;
  for (const auto& [column, coefficient] : row.entries) {
    sum += Real{coefficient} * program.planted[column];
    leeway += leeway_of(program, column, coefficient);
  }
  return sum >= row.lower - leeway && sum <= row.upper + leeway;
}

double least_cost(const LinearProgram& program) { return cost_with_leeway(program, -1); }
double most_cost(const LinearProgram& program) { return cost_with_leeway(program, 1); }

}  // namespace myrmex::core::planted
