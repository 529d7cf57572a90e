#include "experiment/analysis/threshold.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace myrmex::core {
namespace {

/// A parameter is inside its 95% interval while the log-likelihood is within this of its peak.
constexpr double kLikelihoodDrop = kZ95 * kZ95 / 2;

double logistic(double odds) { return 1 / (1 + std::exp(-odds)); }

double log_likelihood(double odds, double yes, double no) {
  const double softplus = std::max(odds, 0.0) + std::log1p(std::exp(-std::abs(odds)));
  return yes * (odds - softplus) - no * softplus;
}

/// Where a function with one peak is highest, by golden-section search.
template <class Function>
double peak_of(const Function& function, double low, double high) {
  constexpr double kGolden = 0.6180339887498949;
  std::array x = {high - kGolden * (high - low), low + kGolden * (high - low)};
  std::array y = {function(x[0]), function(x[1])};
  for (int step = 0; step < 32; ++step) {
    if (y[0] >= y[1]) {
      high = x[1];
      x = {high - kGolden * (high - low), x[0]};
      y = {function(x[0]), y[0]};
    } else {
      low = x[0];
      x = {x[1], low + kGolden * (high - low)};
      y = {y[1], function(x[1])};
    }
  }
  return (low + high) / 2;
}

/// The same on a grid first, for a function that may be flat far from its peak.
template <class Function>
double highest_point(const Function& function, double low, double high) {
  constexpr int kCells = 48;
  const double width = (high - low) / kCells;
  std::pair best{function(low), low};
  for (int cell = 1; cell <= kCells; ++cell) {
    best = std::max(best, {function(low + cell * width), low + cell * width});
  }
  return peak_of(function, std::max(low, best.second - width), std::min(high, best.second + width));
}

/// The interval around a peak in which the log-likelihood stays above `drop` below it.
template <class Function>
Interval interval_around(const Function& function, double peak, Interval range,
                         double drop = kLikelihoodDrop) {
  const double level = function(peak) - drop;
  const auto edge = [&](double outside) {
    double inside = peak;
    for (int step = 0; step < 28; ++step) {
      const double middle = (inside + outside) / 2;
      (function(middle) >= level ? inside : outside) = middle;
    }
    return outside;
  };
  return {edge(range.low), edge(range.high)};
}

/// Stands in for infinity where differences are taken.
constexpr double kHuge = 1e300;

/// The undecided instances count as satisfiable with this share.
std::vector<CurvePoint> decided(std::span<const CurvePoint> points, double share) {
  std::vector<CurvePoint> result;
  for (const auto& [x, yes, no, unknown] : points) {
    if (yes + no + unknown > 0) {
      result.push_back({x, yes + share * unknown, no + (1 - share) * unknown});
    }
  }
  std::sort(result.begin(), result.end(),
            [](const CurvePoint& a, const CurvePoint& b) { return a.x < b.x; });
  return result;
}

/// The log-odds are u + bend u^2, where u = slope (x - crossing). Real curves are skewed, and
/// without the bend that would move the estimate by more than its interval.
class CrossingFit {
 public:
  CrossingFit(std::vector<CurvePoint> points, Interval range, double direction, bool bends)
      : points_(std::move(points)), range_(range), direction_(direction), bends_(bends) {}

  [[nodiscard]] double best_slope(double crossing) const {
    // The logarithm of the change of the log-odds over the range: from flat to a step.
    constexpr Interval kSteepness{-4, 12};
    const auto slope_of = [&](double exponent) {
      return direction_ * std::exp(exponent) / (range_.high - range_.low);
    };
    return slope_of(
        peak_of([&](double exponent) { return likelihood(crossing, slope_of(exponent)); },
                kSteepness.low, kSteepness.high));
  }

  /// A step fits equally well anywhere between two points, so the middle of the peak is taken.
  [[nodiscard]] Threshold fit() const {
    const auto profile = [&](double crossing) {
      return likelihood(crossing, best_slope(crossing));
    };
    const double peak = highest_point(profile, range_.low, range_.high);
    constexpr double kFlatTop = 1e-3;  // A fall of the log-likelihood that is as good as none.
    const Interval top = interval_around(profile, peak, range_, kFlatTop);
    const Interval interval = interval_around(profile, peak, range_);
    const double estimate = (top.low + top.high) / 2;
    return {estimate, interval, (interval.high - interval.low) / 2, best_slope(estimate)};
  }

 private:
  /// At the best bend, which Newton's method finds. A weak prior settles it where the data do not.
  [[nodiscard]] double likelihood(double crossing, double slope) const {
    // Within these the bent curve stays monotonic, or nearly so.
    constexpr double kMostBend = 0.2;
    constexpr double kMostSquare = 9;
    constexpr double kPriorPrecision = 100;
    double best = -std::numeric_limits<double>::infinity();
    double bend = 0;
    for (int step = 0; step < (bends_ ? 3 : 1); ++step) {
      double sum = -kPriorPrecision * bend * bend / 2;
      double gradient = -kPriorPrecision * bend;
      double information = kPriorPrecision;
      for (const auto& [x, yes, no, unknown] : points_) {
        const double u = slope * (x - crossing);
        const double square = std::min(u * u, kMostSquare);
        const double share = logistic(u + bend * square);
        sum += log_likelihood(u + bend * square, yes, no);
        gradient += square * (yes - (yes + no) * share);
        information += square * square * (yes + no) * share * (1 - share);
      }
      best = std::max(best, sum);
      bend = std::clamp(bend + gradient / information, -kMostBend, kMostBend);
    }
    return best;
  }

  std::vector<CurvePoint> points_;
  Interval range_;
  double direction_;
  bool bends_;
};

Threshold fit_near_crossing(const std::vector<CurvePoint>& points, double direction) {
  const Interval range{points.front().x, points.back().x};
  const Threshold rough = CrossingFit(points, range, direction, false).fit();
  // From about 8% to 92%, and in any case the nearest point on each side.
  constexpr double kReachInLogOdds = 2.5;
  const double reach = kReachInLogOdds / std::abs(rough.slope);
  const auto before = [&](double x) {
    return std::partition_point(points.begin(), points.end(),
                                [&](const CurvePoint& point) { return point.x < x; });
  };
  const auto first = std::min(before(std::min(rough.estimate - reach, rough.interval.low)),
                              std::max(before(rough.interval.low), points.begin() + 1) - 1);
  const auto last = std::max(before(std::max(rough.estimate + reach, rough.interval.high)),
                             std::min(before(rough.interval.high), points.end() - 1) + 1);
  return CrossingFit({first, last}, range, direction, true).fit();
}

/// Logistic regression on (1, x s, s), where s = size^exponent.
class ScaledRegression {
 public:
  ScaledRegression(std::span<const SizedCurve> curves, double exponent, double centre,
                   double spread) {
    double largest = 0;
    for (const SizedCurve& curve : curves) {
      largest = std::max(largest, curve.size);
    }
    for (const SizedCurve& curve : curves) {
      const double scale = std::pow(curve.size / largest, exponent);
      for (const CurvePoint& point : decided(curve.points, 0.5)) {
        samples_.push_back({{1, (point.x - centre) / spread * scale, scale},
                            point.satisfiable,
                            point.unsatisfiable});
      }
    }
    constexpr int kNewtonSteps = 40;  // Far more than a fit that converges needs.
    for (int step = 0; step < kNewtonSteps; ++step) {
      improve();
    }
  }

  [[nodiscard]] double likelihood() const {
    double sum = 0;
    for (const Sample& sample : samples_) {
      sum += log_likelihood(dot(beta_, sample.features), sample.yes, sample.no);
    }
    return std::isfinite(sum) ? sum : -kHuge;
  }
  [[nodiscard]] double critical() const { return -beta_[2] / beta_[1]; }
  /// By the delta method.
  [[nodiscard]] double critical_variance() const {
    const Triple gradient = {0, -critical() / beta_[1], -1 / beta_[1]};
    return dot(gradient, solve(gradient));
  }

 private:
  using Triple = std::array<double, 3>;

  struct Sample {
    Triple features;
    double yes;
    double no;
  };

  static double dot(const Triple& a, const Triple& b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  }
  static Triple cross(const Triple& a, const Triple& b) {
    return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
  }

  /// The information matrix's inverse times `right`, by Cramer's rule.
  [[nodiscard]] Triple solve(const Triple& right) const {
    const auto& [a, b, c] = information_;
    const double determinant = dot(a, cross(b, c));
    return {dot(right, cross(b, c)) / determinant, dot(right, cross(c, a)) / determinant,
            dot(right, cross(a, b)) / determinant};
  }

  /// One Newton step.
  void improve() {
    constexpr double kRidge = 1e-9;  // Keeps the matrix invertible when the data are a step.
    Triple gradient{};
    information_ = {{{kRidge, 0, 0}, {0, kRidge, 0}, {0, 0, kRidge}}};
    for (const auto& [features, yes, no] : samples_) {
      const double chance = logistic(dot(beta_, features));
      for (size_t row = 0; row < 3; ++row) {
        gradient[row] += (yes - (yes + no) * chance) * features[row];
        for (size_t column = 0; column < 3; ++column) {
          information_[row][column] +=
              (yes + no) * chance * (1 - chance) * features[row] * features[column];
        }
      }
    }
    const Triple step = solve(gradient);
    for (size_t row = 0; row < 3; ++row) {
      beta_[row] += step[row];
    }
  }

  std::vector<Sample> samples_;
  Triple beta_{};
  std::array<Triple, 3> information_{};
};

}  // namespace

std::optional<Threshold> fit_threshold(std::span<const CurvePoint> points) {
  const std::vector<CurvePoint> midway = decided(points, 0.5);
  const auto share = [](const CurvePoint& point) {
    return point.satisfiable / (point.satisfiable + point.unsatisfiable);
  };
  const auto [least, most] =
      std::minmax_element(midway.begin(), midway.end(),
                          [&](const auto& a, const auto& b) { return share(a) < share(b); });
  const bool any_refuted = std::any_of(points.begin(), points.end(), [](const CurvePoint& point) {
    return point.unsatisfiable > 0;
  });
  if (midway.size() < 2 || !any_refuted || share(*least) >= 0.5 || share(*most) <= 0.5) {
    return std::nullopt;
  }
  const double direction = most->x > least->x ? 1 : -1;
  Threshold threshold = fit_near_crossing(midway, direction);
  if (std::any_of(points.begin(), points.end(),
                  [](const CurvePoint& point) { return point.unknown > 0; })) {
    for (const double extreme : {0.0, 1.0}) {
      const Interval other = fit_near_crossing(decided(points, extreme), direction).interval;
      threshold.interval = {std::min(threshold.interval.low, other.low),
                            std::max(threshold.interval.high, other.high)};
    }
  }
  return threshold;
}

std::optional<Scaling> fit_scaling(std::span<const SizedCurve> curves) {
  Interval range{kHuge, -kHuge};
  for (const SizedCurve& curve : curves) {
    for (const CurvePoint& point : curve.points) {
      range = {std::min(range.low, point.x), std::max(range.high, point.x)};
    }
  }
  const double centre = (range.low + range.high) / 2;
  const double spread = range.high - range.low;
  if (curves.size() < 2 || !(spread > 0) || !std::isfinite(spread)) {
    return std::nullopt;
  }
  constexpr Interval kExponents{0.05, 3};  // Of 1 / nu.
  const auto profile = [&](double exponent) {
    return ScaledRegression(curves, exponent, centre, spread).likelihood();
  };
  const double best = highest_point(profile, kExponents.low, kExponents.high);
  const Interval exponents = interval_around(profile, best, kExponents);
  const ScaledRegression fit(curves, best, centre, spread);
  // The error at a fixed exponent, and the drift across the exponent's own interval.
  const double drift = (ScaledRegression(curves, exponents.high, centre, spread).critical() -
                        ScaledRegression(curves, exponents.low, centre, spread).critical()) /
                       2;
  const double reach = spread * std::sqrt(kZ95 * kZ95 * fit.critical_variance() + drift * drift);
  const double critical = centre + spread * fit.critical();
  const bool is_at_an_end = best < 1.01 * kExponents.low || best > 0.99 * kExponents.high;
  if (!std::isfinite(reach) || is_at_an_end) {
    return std::nullopt;
  }
  return Scaling{critical,
                 {critical - reach, critical + reach},
                 1 / best,
                 {1 / exponents.high, 1 / exponents.low}};
}

}  // namespace myrmex::core
