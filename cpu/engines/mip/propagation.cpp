#include "engines/mip/propagation.hpp"

#include <cmath>
#include <numeric>

#include "lowering/lp_tolerances.hpp"
#include "support/assert.hpp"

namespace myrmex::core {

ActivityRange::ActivityRange(const LinearRow& row, const Box& box) {
  // Nearly all rows have finite ends, and for those this loop without branches will do.
  double lows = 0;
  double highs = 0;
  double sizes = 0;
  for (const auto& [column, coefficient] : row.entries) {
    const double a = coefficient * box.lower[column];
    const double b = coefficient * box.upper[column];
    lows += std::min(a, b);
    highs += std::max(a, b);
    sizes += std::max(std::abs(a), std::abs(b));
  }
  if (sizes < kLpInfinity) {
    least = lows;
    most = highs;
    magnitude = sizes;
    return;
  }
  for (const auto& [column, coefficient] : row.entries) {
    const double low = coefficient * (coefficient > 0 ? box.lower[column] : box.upper[column]);
    const double high = coefficient * (coefficient > 0 ? box.upper[column] : box.lower[column]);
    infinite_down += low == -kLpInfinity ? 1 : 0;
    infinite_up += high == kLpInfinity ? 1 : 0;
    least += low == -kLpInfinity ? 0 : low;
    most += high == kLpInfinity ? 0 : high;
    magnitude +=
        std::max(low == -kLpInfinity ? 0 : std::abs(low), high == kLpInfinity ? 0 : std::abs(high));
  }
}

BoundPropagator::BoundPropagator(const LinearProgram& program)
    : program_(program),
      first_row_(program.columns() + 2),
      queue_(program.rows.size()),
      patience_(program.rows.size()) {
  for (const LinearRow& row : program.rows) {
    for (const LinearEntry& entry : row.entries) {
      ++first_row_[entry.column + 2];
    }
  }
  std::partial_sum(first_row_.begin(), first_row_.end(), first_row_.begin());
  rows_.resize(first_row_.back());
  for (uint32_t row = 0; row < program.rows.size(); ++row) {
    for (const LinearEntry& entry : program.rows[row].entries) {
      rows_[first_row_[entry.column + 1]++] = row;
    }
  }
}

bool BoundPropagator::propagate_all(Box& box) {
  for (uint32_t row = 0; row < program_.rows.size(); ++row) {
    queue_.push(row);
  }
  return drain(box, false);
}

bool BoundPropagator::propagate_from(std::span<const uint32_t> columns, Box& box) {
  for (const uint32_t column : columns) {
    for (const uint32_t row : rows_of(column)) {
      queue_.push(row);
    }
  }
  return drain(box, true);
}

bool BoundPropagator::drain(Box& box, bool may_skip) {
  MYRMEX_ASSERT(box.lower.size() == program_.columns());
  // Wide ranges can creep inwards a unit at a time, so the work is capped.
  constexpr size_t kMostPasses = 10;
  constexpr size_t kBaseWork = 1000;
  constexpr uint32_t kMostIdleVisits = 64;  // So that a row which matters again is soon noticed.
  bool feasible = true;
  for (size_t work = 0;
       feasible && !queue_.empty() && work < kMostPasses * rows_.size() + kBaseWork;) {
    const uint32_t index = queue_.pop();
    const LinearRow& row = program_.rows[index];
    auto& [idle_visits, skips] = patience_[index];
    if (may_skip && skips > 0) {
      --skips;
      continue;
    }
    work += row.entries.size();
    const uint64_t before = changes_;
    feasible = narrow(row, box);
    idle_visits = feasible && changes_ == before ? std::min(idle_visits + 1, kMostIdleVisits) : 0;
    skips = row.entries.size() > kShortRow ? idle_visits / 2 : 0;
  }
  queue_.clear();
  return feasible;
}

bool BoundPropagator::narrow(const LinearRow& row, Box& box) {
  const ActivityRange range(row, box);
  const double noise = lp::kSumError * range.magnitude;
  if (range.lowest() > row.upper + kTolerance + noise ||
      range.highest() < row.lower - kTolerance - noise) {
    return false;
  }
  const double room = std::min(row.upper - range.lowest(), range.highest() - row.lower);
  for (const auto& [column, coefficient] : row.entries) {
    const double span = std::abs(coefficient) * (box.upper[column] - box.lower[column]);
    if (span <= room && span < kLpInfinity) {
      continue;
    }
    const double low = coefficient * (coefficient > 0 ? box.lower[column] : box.upper[column]);
    const double high = coefficient * (coefficient > 0 ? box.upper[column] : box.lower[column]);
    const double others_least = low == -kLpInfinity
                                    ? (range.infinite_down == 1 ? range.least : -kLpInfinity)
                                    : range.lowest() - low;
    const double others_most = high == kLpInfinity
                                   ? (range.infinite_up == 1 ? range.most : kLpInfinity)
                                   : range.highest() - high;
    const double one_end = (row.upper - others_least) / coefficient;
    const double other_end = (row.lower - others_most) / coefficient;
    if (!narrow_column(column, coefficient > 0 ? other_end : one_end,
                       coefficient > 0 ? one_end : other_end,
                       (kTolerance + noise) / std::abs(coefficient), box)) {
      return false;
    }
  }
  return true;
}

bool BoundPropagator::narrow_column(uint32_t column, double lower, double upper, double error,
                                    Box& box) {
  constexpr double kMostError = 1e-3;  // A continuous bound that is less certain is not used.
  double& old_lower = box.lower[column];
  double& old_upper = box.upper[column];
  const bool integer = program_.is_integer[column] != 0;
  if (integer) {
    lower = std::ceil(lower - error);
    upper = std::floor(upper + error);
    if (std::max(lower, old_lower) > std::min(upper, old_upper)) {
      return false;
    }
  } else if (error > kMostError) {
    return true;
  }
  // A continuous column is narrowed only by much, and only to sizes that the LP handles well.
  constexpr double kWorthwhileShare = 0.2;
  constexpr double kAlwaysWorthwhile = 1e9;  // Keeps the demand finite for an infinite range.
  constexpr double kLeastChange = 1e-7;
  constexpr double kLargestNewBound = 1e8;
  const double worthwhile =
      integer
          ? 0
          : std::min(kWorthwhileShare * (old_upper - old_lower), kAlwaysWorthwhile) + kLeastChange;
  const bool raises =
      lower > old_lower + worthwhile && (integer || std::abs(lower) < kLargestNewBound);
  const bool lowers =
      upper < old_upper - worthwhile && (integer || std::abs(upper) < kLargestNewBound);
  old_lower = raises ? std::min(lower, old_upper) : old_lower;
  old_upper = lowers ? std::max(upper, old_lower) : old_upper;
  if (raises || lowers) {
    MYRMEX_ASSERT(old_lower <= old_upper);
    ++changes_;
    for (const uint32_t row : rows_of(column)) {
      queue_.push(row);
    }
  }
  return true;
}

}  // namespace myrmex::core
