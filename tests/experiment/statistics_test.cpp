#include "experiment/analysis/statistics.hpp"

#include <gmock/gmock.h>

#include "experiment/store/distribution.hpp"

namespace myrmex::core {
namespace {

TEST(Statistics, WilsonIntervalsSolveTheScoreEquation) {
  for (const auto& [share, trials] : {std::pair{0.3, 10.0}, {0.857, 1000.0}, {0.01, 200.0}}) {
    const Interval interval = wilson_interval(share, trials);
    for (const double end : {interval.low, interval.high}) {
      EXPECT_NEAR(std::abs(share - end) / std::sqrt(end * (1 - end) / trials), 1.96, 1e-3);
    }
    EXPECT_LT(interval.low, interval.high);
  }
  EXPECT_EQ(wilson_interval(0, 20).low, 0);
  EXPECT_NEAR(wilson_interval(0, 20).high, 3.8415 / 23.8415, 1e-5);
}

TEST(Statistics, QuantilesAreExactForSmallCountsAndCloseForLargeOnes) {
  CostDistribution small;
  CostDistribution large;
  for (int index = 0; index < 1000; ++index) {
    small.add(index * 7 % 1000 + 1, false);
    large.add((index * 7 % 1000 + 1) * 123457.0, false);
  }
  EXPECT_EQ(small.quantile(0.1), 100);
  EXPECT_EQ(small.quantile(0.5), 500);
  EXPECT_NEAR(*large.quantile(0.9) / (900 * 123457.0), 1, 2e-4);
}

TEST(Statistics, RunsThatGaveUpAreCensored) {
  // Survival falls to 4/5 at 1, stays through the run that gave up, and is 4/5 * 2/3 at 3.
  CostDistribution costs;
  for (const auto& [cost, gave_up] :
       {std::pair{1, false}, {2, true}, {3, false}, {4, false}, {5, true}}) {
    costs.add(cost, gave_up);
  }
  EXPECT_NEAR(costs.curve()[1].finished, 1 - 8.0 / 15, 1e-12);
  EXPECT_EQ(costs.quantile(0.5), 4);
  EXPECT_EQ(costs.quantile(0.9), std::nullopt);
}

}  // namespace
}  // namespace myrmex::core
