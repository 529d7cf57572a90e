#include "lowering/linear_program.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "model/rational.hpp"

namespace myrmex::core {
namespace {

/// Below 2^52 it is whole only if the number is, as the test of divisibility takes it for exact.
double rounded_coefficient(Real number) {
  const auto nearest = static_cast<double>(number);
  return nearest != number && is_whole(nearest)
             ? std::nextafter(nearest, number > nearest ? kLpInfinity : -kLpInfinity)
             : nearest;
}

/// 0 if it is too small to matter.
Rational divisor_of(const ExactRow& row) {
  int64_t whole = 0;
  Rational others;
  for (const auto& [column, coefficient] : row.entries) {
    if (is_whole(coefficient) && std::abs(coefficient) < 0x1p63L) {
      whole = std::gcd(whole, static_cast<int64_t>(coefficient));
    } else {
      others = common_divisor(others, rational_of(coefficient));
      if (others <= kTolerance || lost_digits(coefficient) > 0) {
        return 0;
      }
    }
  }
  return common_divisor(others, whole);
}

/// The largest multiple of the divisor that the checker lets pass under `upper`.
Real rounded_down(Real upper, Real doubt, const Rational& divisor) {
  return std::isinf(upper) ? upper
                           : real_of(floor_of((rational_of(upper) + rational_of(kTolerance) +
                                               rational_of(doubt + lost_digits(upper))) /
                                              divisor) *
                                     divisor);
}

}  // namespace

LinearProgram to_doubles(ExactProgram program) {
  LinearProgram linear{.box = {{program.box.lower.begin(), program.box.lower.end()},
                               {program.box.upper.begin(), program.box.upper.end()}},
                       .costs = {program.costs.begin(), program.costs.end()},
                       .is_integer = program.is_integer,
                       .rows = {},
                       .constant = static_cast<double>(program.constant),
                       .granularity = static_cast<double>(program.granularity),
                       .doubt = static_cast<double>(program.doubt),
                       .planted = std::move(program.planted),
                       .planted_slack = program.planted_slack};
  for (uint32_t column = 0; column < program.columns(); ++column) {
    // The bounds of an integer are taken as they stand, so beyond 2^53 they are rounded outwards.
    if (program.is_integer[column] != 0 && linear.box.lower[column] > program.box.lower[column]) {
      linear.box.lower[column] = std::nextafter(linear.box.lower[column], -kLpInfinity);
    }
    if (program.is_integer[column] != 0 && linear.box.upper[column] < program.box.upper[column]) {
      linear.box.upper[column] = std::nextafter(linear.box.upper[column], kLpInfinity);
    }
  }
  linear.rows.reserve(program.rows.size());
  for (ExactRow& exact : program.rows) {
    LinearRow& row = linear.rows.emplace_back(LinearRow{{},
                                                        static_cast<double>(exact.lower),
                                                        static_cast<double>(exact.upper),
                                                        static_cast<double>(exact.doubt)});
    row.entries.reserve(exact.entries.size());
    // Freed row by row, so that a large program is never held twice.
    for (const auto& [column, coefficient] : std::exchange(exact.entries, {})) {
      row.entries.push_back({column, rounded_coefficient(coefficient)});
    }
  }
  return linear;
}

void round_sides(ExactProgram& program) {
  const auto is_integer = [&](const ExactEntry& entry) {
    return program.is_integer[entry.column] != 0;
  };
  const auto is_round = [](Real side) { return std::isinf(side) || is_whole(side); };
  for (ExactRow& row : program.rows) {
    if (row.entries.empty() || !std::all_of(row.entries.begin(), row.entries.end(), is_integer)) {
      continue;
    }
    if (const Rational divisor = divisor_of(row);
        divisor > kTolerance && (divisor != 1 || !is_round(row.lower) || !is_round(row.upper))) {
      row.lower = 0 - rounded_down(-row.lower, row.doubt, divisor);
      row.upper = rounded_down(row.upper, row.doubt, divisor);
      if (row.lower - row.upper > kTolerance / 2) {
        row = {{}, 1, kInfinity};
      }
    }
  }
}

double least_gain(const LinearProgram& program, Real cutoff) {
  // A better solution costs a whole granule less, but the cutoff has its own rounding.
  constexpr double kNearlyAll = 0.999;
  return program.granularity > 0 ? kNearlyAll * program.granularity
                                 : kOptimalityGap / 10 * std::abs(static_cast<double>(cutoff));
}

PruneLevels::PruneLevels(const LinearProgram& program, Real cutoff)
    : search(static_cast<double>(cutoff)), proof(search) {
  const double size = std::abs(search);
  if (std::isinf(size)) {
    return;
  }
  search -= least_gain(program, cutoff);
  if (program.granularity > 0) {
    proof = search += 2 * kUlp * size;
  } else {
    proof -= kOptimalityGap * 9 / 10 * size;  // The pool may keep a twin that is a trifle worse.
  }
}

bool is_choice_row(const LinearRow& row, const Box& box) {
  return row.lower == row.upper && row.lower > 0 &&
         std::all_of(row.entries.begin(), row.entries.end(), [&](const LinearEntry& entry) {
           return entry.coefficient > 0 && box.lower[entry.column] == 0;
         });
}

}  // namespace myrmex::core
