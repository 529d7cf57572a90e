#include "engines/mip/propagation.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engines/lp/duality.hpp"
#include "engines/lp/planted.hpp"
#include "support/assert.hpp"

namespace myrmex::core {

ActivityRange::ActivityRange(const LinearRow& row, const Box& box) {
  // Nearly all rows have finite ends, and for those this loop without branches will do.
  double lows = 0;
  double highs = 0;
  double low_sizes = 0;
  double high_sizes = 0;
  for (const auto& [column, coefficient] : row.entries) {
    const double a = coefficient * box.lower[column];
    const double b = coefficient * box.upper[column];
    lows += std::min(a, b);
    highs += std::max(a, b);
    low_sizes += std::abs(std::min(a, b));
    high_sizes += std::abs(std::max(a, b));
  }
  if (!(low_sizes + high_sizes < kLpInfinity)) {
    lows = highs = low_sizes = high_sizes = 0;
    for (const auto& [column, coefficient] : row.entries) {
      const double low = coefficient * (coefficient > 0 ? box.lower[column] : box.upper[column]);
      const double high = coefficient * (coefficient > 0 ? box.upper[column] : box.lower[column]);
      infinite_down += low == -kLpInfinity ? 1 : 0;
      infinite_up += high == kLpInfinity ? 1 : 0;
      lows += low == -kLpInfinity ? 0 : low;
      highs += high == kLpInfinity ? 0 : high;
      low_sizes += low == -kLpInfinity ? 0 : std::abs(low);
      high_sizes += high == kLpInfinity ? 0 : std::abs(high);
    }
  }
  // Half a unit for each addition; the rest is for the data, the products, and taking a term out.
  const double share = (static_cast<double>(row.entries.size()) / 2 + 4) * kUlp;
  least = lows;
  most = highs;
  least_error = share * low_sizes;
  most_error = share * high_sizes;
}

BoundPropagator::BoundPropagator(const LinearProgram& program)
    : program_(program),
      first_row_(program.columns() + 2),
      queue_(program.rows.size()),
      patience_(program.rows.size()) {
  is_lattice_.reserve(program.rows.size());
  for (const LinearRow& row : program.rows) {
    size_t general_integers = 0;
    for (const auto& [column, coefficient] : row.entries) {
      ++first_row_[column + 2];
      general_integers += program.is_integer[column] != 0 &&
                          program.box.upper[column] - program.box.lower[column] > 1;
    }
    is_lattice_.push_back(general_integers > 1 && row.upper - row.lower < kLpInfinity);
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
  return drain(box, Mode::thorough);
}

bool BoundPropagator::propagate_from(std::span<const uint32_t> columns, Box& box) {
  for (const uint32_t column : columns) {
    for (const uint32_t row : rows_of(column)) {
      queue_.push(row);
    }
  }
  return drain(box, Mode::quick);
}

bool BoundPropagator::propagate_far(const LinearRow& extra, Box& box) {
  constexpr int kRounds = 3;  // The extra row gains from the others, and they from it.
  for (uint32_t row = 0; row < program_.rows.size(); ++row) {
    queue_.push(row);
  }
  bool feasible = drain(box, Mode::far);
  for (int round = 0; round < kRounds && feasible; ++round) {
    feasible = narrow(extra, box, Mode::far) && drain(box, Mode::far);
  }
  queue_.clear();
  return feasible;
}

bool BoundPropagator::drain(Box& box, Mode mode) {
  MYRMEX_ASSERT(box.lower.size() == program_.columns());
  // Wide ranges can creep inwards a unit at a time, so the work is capped.
  constexpr size_t kMostPasses = 10;
  constexpr size_t kBaseWork = 1000;
  constexpr uint32_t kMostIdleVisits = 64;  // So that a row which matters again is soon noticed.
  const bool had_planted = planted::is_in(program_) && planted::is_inside(program_, box);
  bool feasible = true;
  for (size_t work = 0;
       feasible && !queue_.empty() && work < kMostPasses * rows_.size() + kBaseWork;) {
    const uint32_t index = queue_.pop();
    const LinearRow& row = program_.rows[index];
    auto& [idle_visits, skips] = patience_[index];
    if (mode == Mode::quick && skips > 0) {
      --skips;
      continue;
    }
    work += row.entries.size();
    const uint64_t before = changes_;
    feasible =
        narrow(row, box, mode) && (is_lattice_[index] == 0 || has_multiple_in_range(row, box));
    idle_visits = feasible && changes_ == before ? std::min(idle_visits + 1, kMostIdleVisits) : 0;
    skips = row.entries.size() > kShortRow ? idle_visits / 2 : 0;
  }
  queue_.clear();
  MYRMEX_ASSERT(!had_planted || (feasible && planted::is_kept(program_, box)));
  return feasible;
}

bool BoundPropagator::narrow(const LinearRow& row, Box& box, Mode mode) {
  const ActivityRange range(row, box);
  // The sides give way by all the errors that are made here.
  const double upper = row.upper + (row.doubt + range.least_error + 4 * kUlp * std::abs(row.upper));
  const double lower = row.lower - (row.doubt + range.most_error + 4 * kUlp * std::abs(row.lower));
  if (range.lowest() > upper + kTolerance || range.highest() < lower - kTolerance) {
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
    // An integer that the checker would pass is kept, exact or not.
    const double leeway = program_.is_integer[column] != 0 ? kTolerance : 0;
    const double one_end = (upper - others_least + leeway) / coefficient;
    const double other_end = (lower - others_most - leeway) / coefficient;
    if (!narrow_column(column, coefficient > 0 ? other_end : one_end,
                       coefficient > 0 ? one_end : other_end, box, mode)) {
      return false;
    }
  }
  return true;
}

bool BoundPropagator::narrow_column(uint32_t column, double lower, double upper, Box& box,
                                    Mode mode) {
  double& old_lower = box.lower[column];
  double& old_upper = box.upper[column];
  const bool integer = program_.is_integer[column] != 0;
  if (integer) {
    lower = std::ceil(lower);
    upper = std::floor(upper);
    if (std::max(lower, old_lower) > std::min(upper, old_upper)) {
      return false;
    }
  }
  // A continuous column is narrowed only by much, and only to sizes that the LP handles well.
  constexpr double kWorthwhileShare = 0.2;
  constexpr double kAlwaysWorthwhile = 1e9;  // Keeps the demand finite for an infinite range.
  constexpr double kLeastChange = 1e-7;
  constexpr double kLargestNewBound = 1e8;
  const double largest = integer || mode == Mode::far ? kLargestWhole : kLargestNewBound;
  const double worthwhile =
      integer
          ? 0
          : std::min(kWorthwhileShare * (old_upper - old_lower), kAlwaysWorthwhile) + kLeastChange;
  const bool raises = lower > old_lower + worthwhile && std::abs(lower) < largest;
  const bool lowers = upper < old_upper - worthwhile && std::abs(upper) < largest;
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

/// The open integers with whole coefficients add up to a multiple of their common divisor. False if
/// no such multiple is near the range that the other columns leave them.
bool BoundPropagator::has_multiple_in_range(const LinearRow& row, const Box& box) const {
  int64_t divisor = 0;
  Enclosure least{0, row.doubt + kTolerance};
  Enclosure most = least;
  least.add(row.lower);
  most.add(row.upper);
  for (const auto& [column, coefficient] : row.entries) {
    if (program_.is_integer[column] != 0 && !box.is_fixed(column) &&
        std::abs(coefficient) < kLargestWhole / 2 && is_whole(coefficient)) {
      divisor = std::gcd(divisor, static_cast<int64_t>(coefficient));
    } else {
      least.add(-coefficient * (coefficient > 0 ? box.upper : box.lower)[column]);
      most.add(-coefficient * (coefficient > 0 ? box.lower : box.upper)[column]);
    }
  }
  const auto step = static_cast<double>(divisor);
  return divisor == 0 || !(std::ceil(least.lowest() / step) > std::floor(most.highest() / step));
}

}  // namespace myrmex::core
