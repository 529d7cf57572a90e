#include "engines/mip/presolve.hpp"

#include <algorithm>
#include <cmath>

#include "lowering/lp_tolerances.hpp"
#include "support/assert.hpp"

namespace myrmex::core {
namespace {

/// Up to this size of a row's terms, one rounding error stays below the checker's tolerance.
constexpr double kLargestTrustedRow = 1e9;

/// If one value of a 0-1 column makes a one-sided row hold with room to spare, its coefficient can
/// give that room up. The solutions stay the same, and the relaxation gets tighter.
void tighten_coefficients(LinearRow& row, const LinearProgram& program) {
  constexpr double kLeastShrinkage = 1e-6;  // Less may be an error in the excess.
  const ActivityRange range(row, program.box);
  const bool upper_only = row.lower == -kLpInfinity;
  const double excess = upper_only ? range.highest() - row.upper : row.lower - range.lowest();
  if ((!upper_only && row.upper != kLpInfinity) || range.magnitude > kLargestTrustedRow ||
      !(excess > lp::kLeastBigM)) {
    return;
  }
  for (auto& [column, coefficient] : row.entries) {
    const bool flag = program.is_integer[column] != 0 && program.box.lower[column] == 0 &&
                      program.box.upper[column] == 1;
    if (flag && std::abs(coefficient) > excess + kLeastShrinkage) {
      const double tightened = std::copysign(excess, coefficient);
      if ((coefficient > 0) == upper_only) {
        (upper_only ? row.upper : row.lower) -= coefficient - tightened;
      }
      coefficient = tightened;
    }
  }
}

/// A row of one entry is a bound, which propagation may not have found worth a change.
void make_bound(const LinearRow& row, LinearProgram& program) {
  const auto [column, coefficient] = row.entries.front();
  double& lower = program.box.lower[column];
  double& upper = program.box.upper[column];
  lower = std::min(std::max(lower, (coefficient > 0 ? row.lower : row.upper) / coefficient), upper);
  upper = std::max(std::min(upper, (coefficient > 0 ? row.upper : row.lower) / coefficient), lower);
}

}  // namespace

std::vector<double> Presolved::expand(std::span<const double> values) const {
  MYRMEX_ASSERT(values.size() == origins.size());
  std::vector<double> all = fixed;
  for (size_t column = 0; column < origins.size(); ++column) {
    all[origins[column]] = values[column];
  }
  return all;
}

std::vector<double> Presolved::restrict(std::span<const double> values) const {
  std::vector<double> kept;
  kept.reserve(origins.size());
  for (const uint32_t origin : origins) {
    kept.push_back(origin < values.size() ? values[origin] : 0);
  }
  return kept;
}

std::optional<Presolved> presolve(const LinearProgram& program, Box box,
                                  BoundPropagator& propagator) {
  if (!propagator.propagate_all(box)) {
    return std::nullopt;
  }
  Presolved result{{}, {}, box.lower};
  LinearProgram& smaller = result.program;
  smaller.constant = program.constant;
  smaller.granularity = program.granularity;
  std::vector<uint32_t> new_number(program.columns());
  for (uint32_t column = 0; column < program.columns(); ++column) {
    if (box.is_fixed(column)) {
      smaller.constant += program.costs[column] * box.lower[column];
    } else {
      new_number[column] =
          smaller.add_column(box.lower[column], box.upper[column], program.costs[column],
                             program.is_integer[column] != 0);
      result.origins.push_back(column);
    }
  }
  for (const LinearRow& row : program.rows) {
    const ActivityRange range(row, box);
    const double noise = range.magnitude < kLargestTrustedRow ? 0 : lp::kSumError * range.magnitude;
    LinearRow kept{{},
                   range.lowest() >= row.lower + noise ? -kLpInfinity : row.lower - noise,
                   range.highest() <= row.upper - noise ? kLpInfinity : row.upper + noise};
    if (kept.lower == -kLpInfinity && kept.upper == kLpInfinity) {
      continue;
    }
    if (row.lower == row.upper && noise == 0) {
      kept.lower = kept.upper = row.lower;
    }
    kept.entries.reserve(
        std::count_if(row.entries.begin(), row.entries.end(),
                      [&](const LinearEntry& entry) { return !box.is_fixed(entry.column); }));
    for (const auto& [column, coefficient] : row.entries) {
      if (box.is_fixed(column)) {
        kept.lower -= coefficient * box.lower[column];
        kept.upper -= coefficient * box.lower[column];
      } else {
        kept.entries.push_back({new_number[column], coefficient});
      }
    }
    if (kept.entries.size() == 1 && smaller.is_integer[kept.entries[0].column] == 0) {
      make_bound(kept, smaller);
    } else if (!kept.entries.empty()) {
      tighten_coefficients(kept, smaller);
      smaller.rows.push_back(std::move(kept));
    }
  }
  return result;
}

}  // namespace myrmex::core
