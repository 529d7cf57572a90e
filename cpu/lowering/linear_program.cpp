#include "lowering/linear_program.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "lowering/lp_tolerances.hpp"

namespace myrmex::core {
namespace {

/// Shrinks the coefficient of each 0-1 column that switches a one-sided row off to the least that
/// does so. The solutions stay the same, and a big M no longer drowns in the LP's tolerances.
void tighten(ExactRow& row, const ExactProgram& program) {
  const auto& [lower, upper] = program.box;
  if ((row.lower == -kInfinity) == (row.upper == kInfinity)) {
    return;
  }
  const Real sign = row.lower == -kInfinity ? 1 : -1;
  Real& limit = sign > 0 ? row.upper : row.lower;
  Real excess = -sign * limit;  // The most by which the row can be missed.
  for (const auto& [column, coefficient] : row.entries) {
    const Real end = sign * coefficient > 0 ? upper[column] : lower[column];
    excess += coefficient == 0 ? 0 : sign * coefficient * end;
  }
  for (auto& [column, coefficient] : row.entries) {
    if (program.is_integer[column] != 0 && lower[column] == 0 && upper[column] == 1 &&
        excess > lp::kLeastBigM && std::abs(coefficient) > excess) {
      const Real smaller = std::copysign(excess, coefficient);
      limit -= sign * coefficient > 0 ? coefficient - smaller : 0;
      coefficient = smaller;
    }
  }
}

}  // namespace

LinearProgram to_doubles(ExactProgram program) {
  LinearProgram linear{{{program.box.lower.begin(), program.box.lower.end()},
                        {program.box.upper.begin(), program.box.upper.end()}},
                       {program.costs.begin(), program.costs.end()},
                       program.is_integer,
                       {},
                       static_cast<double>(program.constant),
                       static_cast<double>(program.granularity)};
  linear.rows.reserve(program.rows.size());
  for (ExactRow& exact : program.rows) {
    tighten(exact, program);
    LinearRow& row = linear.rows.emplace_back(
        LinearRow{{}, static_cast<double>(exact.lower), static_cast<double>(exact.upper)});
    row.entries.reserve(exact.entries.size());
    // Freed row by row, so that a large program is never held twice.
    for (const auto& [column, coefficient] : std::exchange(exact.entries, {})) {
      row.entries.push_back({column, static_cast<double>(coefficient)});
    }
  }
  return linear;
}

double prune_level_of(const LinearProgram& program, Real cutoff) {
  // A better solution costs a whole granule less, but its bound may come out a trifle too high.
  constexpr double kNearlyAll = 0.999;
  constexpr double kCutoffError = 1e-14;  // Relative, for a cutoff so large that doubles blur it.
  constexpr double kRelativeGain = 1e-7;  // A smaller one is within the LP's tolerances.
  const auto level = static_cast<double>(cutoff);
  if (std::isinf(level)) {
    return level;
  }
  return program.granularity > 0
             ? level - kNearlyAll * program.granularity + kCutoffError * std::abs(level)
             : level - kRelativeGain * std::max(std::abs(level), 1.0);
}

bool is_choice_row(const LinearRow& row, const Box& box) {
  return row.lower == row.upper && row.lower > 0 &&
         std::all_of(row.entries.begin(), row.entries.end(), [&](const LinearEntry& entry) {
           return entry.coefficient > 0 && box.lower[entry.column] == 0;
         });
}

}  // namespace myrmex::core
