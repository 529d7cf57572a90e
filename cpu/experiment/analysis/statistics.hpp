#pragma once

namespace myrmex::core {

/// The normal quantile of a two-sided 95% interval.
constexpr double kZ95 = 1.959963984540054;

struct Interval {
  double low = 0;
  double high = 1;
};

/// Wilson's 95% interval for a share observed in `trials` trials.
Interval wilson_interval(double share, double trials);

}  // namespace myrmex::core
