#include "experiment/analysis/threshold.hpp"

#include <gmock/gmock.h>

#include <cmath>
#include <random>

namespace myrmex::core {
namespace {

template <class Curve>
std::vector<CurvePoint> sample_curve(const Curve& curve, int count, std::mt19937& random) {
  std::vector<CurvePoint> points;
  for (int index = -8; index <= 8; ++index) {
    const double x = 0.5 * index;
    const double satisfiable = std::binomial_distribution(count, curve(x))(random);
    points.push_back({x, satisfiable, count - satisfiable});
  }
  return points;
}

double logistic_at(double x) { return 1 / (1 + std::exp(1.5 * (x - 0.2))); }

TEST(Threshold, IntervalsCoverTheCrossingNineteenTimesInTwenty) {
  const std::function<double(double)> curves[] = {
      logistic_at, [](double x) { return std::erfc(0.6 * (x - 0.2)) / 2; },
      [](double x) { return std::pow(0.5, std::exp(0.8 * (x - 0.2))); }};
  std::mt19937 random(1);
  for (const auto& curve : curves) {
    int covered = 0;
    for (int trial = 0; trial < 200; ++trial) {
      const Interval interval = fit_threshold(sample_curve(curve, 150, random)).value().interval;
      covered += interval.low <= 0.2 && 0.2 <= interval.high ? 1 : 0;
    }
    EXPECT_NEAR(covered, 190, 9);
  }
}

TEST(Threshold, UndecidedInstancesWidenTheInterval) {
  std::mt19937 random(1);
  std::vector<CurvePoint> points = sample_curve(logistic_at, 1000, random);
  const Threshold decided = fit_threshold(points).value();
  for (CurvePoint& point : points) {
    point.unknown = 0.3 * point.satisfiable;
    point.satisfiable *= 0.7;
  }
  const Interval interval = fit_threshold(points).value().interval;
  EXPECT_LT(interval.low, decided.interval.low - 0.3);
  EXPECT_GE(interval.high, decided.estimate);
}

TEST(Threshold, ACurveThatDoesNotCrossHasNone) {
  const CurvePoint points[] = {{0, 100, 0}, {1, 98, 2}, {2, 90, 10}};
  EXPECT_FALSE(fit_threshold(points));
}

TEST(Threshold, ScalingRecoversItsExponent) {
  std::mt19937 random(1);
  std::vector<SizedCurve> curves;
  for (const double size : {10, 30, 90}) {
    const auto curve = [&](double x) { return logistic_at(0.2 + (x - 0.2) * std::sqrt(size) / 6); };
    curves.push_back({size, sample_curve(curve, 3000, random)});
  }
  const Scaling scaling = fit_scaling(curves).value();
  EXPECT_NEAR(scaling.critical, 0.2, 0.03);
  EXPECT_NEAR(scaling.nu, 2, 0.15);
}

}  // namespace
}  // namespace myrmex::core
