#include "engines/mip/presolve.hpp"

#include <algorithm>
#include <cmath>

#include "engines/lp/duality.hpp"
#include "engines/lp/planted.hpp"
#include "support/assert.hpp"

namespace myrmex::core {
namespace {

/// Beside a big M, the digits that a double lacks of its decimal would show in the solution.
double side_less(double side, double amount) {
  constexpr double kLarge = 1e5;
  return std::abs(amount) < kLarge ? side - amount : static_cast<double>(refined(side) - amount);
}

double finite_size(double side) { return std::isinf(side) ? 0 : std::abs(side); }

/// The value of a column whose bounds differ by no more than their rounding. It is 0 if it can be.
std::optional<double> fixed_value(const Box& box, uint32_t column, bool is_integer) {
  constexpr double kHairline = 1e-12;
  const double lower = box.lower[column];
  const double upper = box.upper[column];
  if (lower == upper) {
    return lower;
  }
  if (is_integer || !(upper - lower < kHairline * std::max(std::abs(lower), 1.0))) {
    return std::nullopt;
  }
  return lower <= 0 && upper >= 0 ? 0 : (lower + upper) / 2;
}

/// A row of one entry is a bound, which propagation may not have found worth a change.
void make_bound(const LinearRow& row, LinearProgram& program) {
  const auto [column, coefficient] = row.entries.front();
  const double from_lower =
      (row.lower - (row.doubt + 2 * kUlp * std::abs(row.lower))) / coefficient;
  const double from_upper =
      (row.upper + (row.doubt + 2 * kUlp * std::abs(row.upper))) / coefficient;
  double& lower = program.box.lower[column];
  double& upper = program.box.upper[column];
  lower = std::min(std::max(lower, coefficient > 0 ? from_lower : from_upper), upper);
  upper = std::max(std::min(upper, coefficient > 0 ? from_upper : from_lower), lower);
}

/// Without its entries. A side that always holds is infinite.
LinearRow binding_sides(const LinearRow& row, const Box& box) {
  constexpr double kHarmless = kTolerance / 1000;  // To drop a side can only add solutions.
  const ActivityRange range(row, box);
  const bool lower_holds = range.lowest() - range.least_error >= row.lower - kHarmless;
  const bool upper_holds = range.highest() + range.most_error <= row.upper + kHarmless;
  const bool stays_equation = row.lower == row.upper && lower_holds != upper_holds;
  return {{},
          lower_holds && !stays_equation ? -kLpInfinity : row.lower,
          upper_holds && !stays_equation ? kLpInfinity : row.upper,
          row.doubt};
}

class Presolver {
 public:
  Presolver(const LinearProgram& program, const Box& box)
      : program_(program),
        box_(box),
        result_{{}, {}, box.lower},
        new_number_(program.columns(), kGone) {}

  Presolved run() {
    LinearProgram& smaller = result_.program;
    Enclosure constant{program_.constant, program_.doubt + kUlp * std::abs(program_.constant)};
    for (uint32_t column = 0; column < program_.columns(); ++column) {
      const bool is_integer = program_.is_integer[column] != 0;
      if (const auto value = fixed_value(box_, column, is_integer)) {
        result_.fixed[column] = *value;
        add_fixed(constant, column, program_.costs[column]);
      } else {
        new_number_[column] = smaller.add_column(box_.lower[column], box_.upper[column],
                                                 program_.costs[column], is_integer);
        result_.origins.push_back(column);
      }
    }
    smaller.constant = constant.value;
    smaller.doubt = constant.error;
    smaller.granularity = program_.granularity;
    for (const LinearRow& row : program_.rows) {
      add_row(row);
    }
    return std::move(result_);
  }

 private:
  static constexpr uint32_t kGone = ~0U;

  void add_fixed(Enclosure& sum, uint32_t column, double coefficient) const {
    if (result_.fixed[column] != 0) {
      sum.add(coefficient * result_.fixed[column]);
    }
    sum.error += 2 * std::abs(coefficient) * (box_.upper[column] - box_.lower[column]);
  }

  void add_row(const LinearRow& row) {
    LinearRow kept = binding_sides(row, box_);
    if (kept.lower == -kLpInfinity && kept.upper == kLpInfinity) {
      return;
    }
    kept.entries.reserve(std::count_if(
        row.entries.begin(), row.entries.end(),
        [&](const LinearEntry& entry) { return new_number_[entry.column] != kGone; }));
    Enclosure fixed;
    for (const auto& [column, coefficient] : row.entries) {
      if (new_number_[column] == kGone) {
        add_fixed(fixed, column, coefficient);
      } else {
        kept.entries.push_back({new_number_[column], coefficient});
      }
    }
    kept.doubt += fixed.error;
    if (fixed.value != 0) {
      kept.doubt += 2 * kUlp * std::max(finite_size(kept.lower), finite_size(kept.upper));
      kept.lower = side_less(kept.lower, fixed.value);
      kept.upper = side_less(kept.upper, fixed.value);
    }
    LinearProgram& smaller = result_.program;
    if (kept.entries.size() == 1 && smaller.is_integer[kept.entries[0].column] == 0) {
      make_bound(kept, smaller);
    } else if (!kept.entries.empty()) {
      shrink_big_m(kept, smaller);
      smaller.rows.push_back(std::move(kept));
    }
  }

  const LinearProgram& program_;
  const Box& box_;
  Presolved result_;
  std::vector<uint32_t> new_number_;
};

/// Hands the planted solution on, and asserts that the smaller program has it, and at no more cost.
void audit_presolved(const LinearProgram& program, Presolved& presolved) {
  LinearProgram& smaller = presolved.program;
  smaller.planted = presolved.restrict(program.planted);
  smaller.planted_slack = program.planted_slack;
  MYRMEX_ASSERT(planted::is_kept(smaller, smaller.box));
  // What a rough solution is off by in the columns that have left, the rows no longer show.
  if (program.planted_slack >= kTolerance && smaller.columns() < program.columns() &&
      presolved.expand(smaller.planted) != program.planted) {
    smaller.planted.clear();
    return;
  }
  for (const LinearRow& row : smaller.rows) {
    MYRMEX_ASSERT(planted::meets(smaller, row));
  }
  MYRMEX_ASSERT(planted::least_cost(smaller) <= planted::most_cost(program));
}

}  // namespace

void shrink_big_m(LinearRow& row, const LinearProgram& program) {
  constexpr double kLeastBigM = 1e-3;  // Less would come near the LP's tolerances.
  constexpr double kLeastShrinkage = 1e-6;
  const bool upper_only = row.lower == -kLpInfinity;
  if (upper_only == (row.upper == kLpInfinity)) {
    return;
  }
  const ActivityRange range(row, program.box);
  double& side = upper_only ? row.upper : row.lower;
  const double excess = upper_only ? range.highest() - side : side - range.lowest();
  if (!(excess > kLeastBigM)) {
    return;
  }
  const double excess_error =
      (upper_only ? range.most_error : range.least_error) + 2 * kUlp * std::abs(side);
  for (auto& [column, coefficient] : row.entries) {
    if (is_flag(program, column) && std::abs(coefficient) > excess + kLeastShrinkage) {
      const double tightened = std::copysign(excess, coefficient);
      if ((coefficient > 0) == upper_only) {
        side = side_less(side, coefficient) + tightened;
      }
      coefficient = tightened;
      row.doubt += excess_error;
    }
  }
}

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
  Presolved result = Presolver(program, box).run();
  if (planted::is_in(program) && planted::is_inside(program, box)) {
    audit_presolved(program, result);
  }
  return result;
}

}  // namespace myrmex::core
