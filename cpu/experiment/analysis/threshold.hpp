// Where a satisfiability curve crosses one half.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "experiment/analysis/statistics.hpp"

namespace myrmex::core {

/// The instances at one value of the control parameter.
struct CurvePoint {
  double x = 0;
  double satisfiable = 0;
  double unsatisfiable = 0;
  double unknown = 0;
};

struct Threshold {
  double estimate = 0;
  /// 95%. It is wide enough to hold whether the undecided instances all have solutions or none has.
  Interval interval;
  /// Half the width that it would have if they were all decided.
  double sampling_error = 0;
  /// Of the log-odds of being satisfiable, per unit of x.
  double slope = 0;
};

/// Fits a skewed logistic curve by maximum likelihood to the points near the crossing, where the
/// true shape matters least, and takes the interval from the profile likelihood. Nothing if the
/// curve does not cross within the points' range.
std::optional<Threshold> fit_threshold(std::span<const CurvePoint> points);

struct SizedCurve {
  double size;
  std::vector<CurvePoint> points;
};

struct Scaling {
  double critical = 0;
  Interval critical_interval;
  double nu = 0;
  Interval nu_interval;
};

/// Finite-size scaling: the values for which all curves are one logistic function of
/// (x - critical) size^(1 / nu). Nothing if the data do not determine them.
std::optional<Scaling> fit_scaling(std::span<const SizedCurve> curves);

}  // namespace myrmex::core
