#include "lowering/whole_numbers.hpp"

#include <algorithm>
#include <cmath>

namespace myrmex::core {

Real decimal_scale(std::span<const Summand> summands, const std::vector<Domain>& domains,
                   Real other_magnitude) {
  constexpr int kLargest = 100'000;  // One part in this is still more than kTolerance.
  for (int scale = 1; scale <= kLargest; scale *= 10) {
    Real magnitude = other_magnitude * scale;
    Real error = 0;
    const auto add = [&](Real number, Real factor) {
      if (number != 0 && number != kInfinity) {
        magnitude += std::abs(number * scale) * factor;
        error +=
            is_whole(number) ? 0 : std::abs(number * scale - std::round(number * scale)) * factor;
      }
    };
    for (const Summand& summand : summands) {
      const Domain& domain = domains[summand.variable];
      add(summand.slope,
          std::max({std::abs(Real(domain.lowest())), std::abs(Real(domain.highest())), 1.0L}));
      for (const auto& entry : summand.amounts) {
        add(entry.amount, 1);
      }
    }
    // A decimal read into a double is off by a part in 1e16.
    constexpr Real kReadingError = 1e-15L;
    constexpr Real kMostError = 1e-8L;        // In the file's units, far below kTolerance.
    constexpr Real kMostMagnitude = 0x1p62L;  // The difference of two sums must fit in a Cost.
    if (error <= std::min(kReadingError * magnitude, kMostError * scale) &&
        (scale == 1 || magnitude < kMostMagnitude)) {
      return scale;
    }
  }
  return 0;
}

void make_whole_if_possible(FlatRow& row, const std::vector<Domain>& domains) {
  const Real scale = row.continuous.empty() ? decimal_scale(row.summands, domains) : 0;
  if (scale == 0) {
    return;
  }
  const auto scaled = [&](Real number) {
    return scale == 1 && is_whole(number) ? number : std::round(number * scale);
  };
  for (Summand& summand : row.summands) {
    summand.slope = scaled(summand.slope);
    for (auto& entry : summand.amounts) {
      entry.amount = scaled(entry.amount);
    }
  }
  row.lower = std::ceil((row.lower - kTolerance) * scale);
  row.upper = std::floor((row.upper + kTolerance) * scale);
  row.whole = true;
  row.scale = scale;
}

}  // namespace myrmex::core
