// The NDL rule: by hand, against distances to every vertex, and as the solver applies it.
#include <gmock/gmock.h>

#include <random>

#include "methods/iterated_simplex/ndl.hpp"
#include "tests/support/fixtures.hpp"
#include "warp/cpu_device.hpp"

namespace myrmex::core::testing {
namespace {

/// A relaxation's values, built up one variable at a time.
struct NdlPoint {
  std::vector<VariableColumns> encodings;
  Box box;
  std::vector<double> values;

  void add(VariableColumns::Kind kind, const std::vector<double>& own, double upper = 1) {
    encodings.push_back(
        {kind, static_cast<uint32_t>(values.size()), static_cast<uint32_t>(own.size())});
    values.insert(values.end(), own.begin(), own.end());
    box.lower.resize(values.size(), 0);
    box.upper.resize(values.size(), upper);
  }

  [[nodiscard]] std::vector<NdlRounding> roundings() const {
    return roundings_by_ndl(encodings, box, values);
  }
};

auto is_rounding(uint32_t variable, uint32_t column, double value, double ndl) {
  constexpr double kError = 1e-7;
  return ::testing::FieldsAre(variable, column, value, ::testing::DoubleNear(ndl, kError));
}

TEST(Ndl, IsTheDistanceToTheRoundingAndTheNearestComesFirst) {
  using enum VariableColumns::Kind;
  NdlPoint point;
  point.add(one_hot, {0.2, 0.5, 0.3});  // 0.04 + 0.25 + 0.09
  point.add(flag, {0.9});               // 0.01 + 0.01
  point.add(integer, {3.25}, 7);        // 0.0625 + 0.0625
  point.add(one_hot, {0, 0, 1});
  EXPECT_THAT(point.roundings(),
              ::testing::ElementsAre(is_rounding(3, 7, 1, 0), is_rounding(1, 3, 1, std::sqrt(0.02)),
                                     is_rounding(2, 4, 3, std::sqrt(0.125)),
                                     is_rounding(0, 1, 1, std::sqrt(0.38))));
}

TEST(Ndl, LeavesOutFixedVariablesAndKeepsEqualsInOrder) {
  NdlPoint point;
  point.add(VariableColumns::Kind::one_hot, {0, 1});
  point.box.fix(0, 0);
  point.box.fix(1, 1);
  point.add(VariableColumns::Kind::one_hot, {0, 0.5, 0.5});
  point.box.fix(2, 0);
  std::vector expected = {is_rounding(1, 3, 1, std::sqrt(0.5))};
  for (uint32_t variable = 2; variable < 40; ++variable) {  // Enough to show an unstable sort.
    point.add(VariableColumns::Kind::one_hot, {0.5, 0.5});
    expected.push_back(is_rounding(variable, 2 * variable + 1, 1, std::sqrt(0.5)));
  }
  EXPECT_THAT(point.roundings(), ::testing::ElementsAreArray(expected));
}

TEST(Ndl, IsTheLeastDistanceToAnyVertex) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 200; ++trial) {
    std::vector<double> shares(2 + trial % 6);
    double left = 1;
    for (double& share : shares) {
      share = &share == &shares.back() ? left : std::uniform_real_distribution(0.0, left)(random);
      left -= share;
    }
    std::shuffle(shares.begin(), shares.end(), random);
    std::pair<double, uint32_t> nearest{kLpInfinity, 0};
    for (uint32_t vertex = 0; vertex < shares.size(); ++vertex) {
      double distance = 0;
      for (uint32_t column = 0; column < shares.size(); ++column) {
        distance = std::hypot(distance, shares[column] - (column == vertex ? 1 : 0));
      }
      nearest = std::min(nearest, {distance, vertex});
    }
    NdlPoint point;
    point.add(VariableColumns::Kind::one_hot, shares);
    EXPECT_THAT(point.roundings(),
                ::testing::ElementsAre(is_rounding(0, nearest.second, 1, nearest.first)));
    if (shares.size() == 2) {  // The encoding must make no difference.
      NdlPoint flag;
      flag.add(VariableColumns::Kind::flag, {shares[1]});
      EXPECT_THAT(flag.roundings(),
                  ::testing::ElementsAre(is_rounding(0, 0, nearest.second, nearest.first)));
    }
  }
}

NdlChoice choice_among(const std::vector<double>& ndls, double threshold) {
  std::vector<NdlRounding> roundings;
  roundings.reserve(ndls.size());
  for (const double ndl : ndls) {
    roundings.push_back({0, 0, 0, ndl});
  }
  return choose_by_ndl(roundings, threshold);
}

TEST(Ndl, AllBelowTheThresholdAreFixedAtOnce) {
  constexpr double kNoise = 1e-8;
  EXPECT_EQ(choice_among({0, kNoise, 0.1, 0.49, 0.51}, 0.5), (NdlChoice{2, 4, 0}));
  EXPECT_EQ(choice_among({0.1, 0.5 - kNoise, 0.5}, 0.5), (NdlChoice{0, 1, 0}));
  EXPECT_EQ(choice_among({0, kNoise}, 0), (NdlChoice{2, 2, 0}));
  EXPECT_EQ(choice_among({}, 0.5), (NdlChoice{0, 0, 0}));
}

TEST(Ndl, WithNoneBelowTheThresholdOneOfTheNearestIsFixed) {
  constexpr double kNoise = 1e-8;
  EXPECT_EQ(choice_among({0, 0.6, 0.7}, 0.5), (NdlChoice{1, 2, 1}));
  EXPECT_EQ(choice_among({0, 0.6, 0.6, 0.6 + kNoise, 0.601}, 0.5), (NdlChoice{1, 2, 3}));
  EXPECT_EQ(choice_among({0.1, 0.2}, 0), (NdlChoice{0, 1, 1}));
}

/// Integers from 0 to 4, each with a target and a price for its distance from that. The relaxation
/// puts each on its target. With a `total`, what one rounding takes away goes to the cheapest of
/// the open variables.
Result dive_from(const std::vector<std::pair<double, double>>& targets, const std::string& options,
                 std::optional<Real> total = {}) {
  Model model{{targets.size(), Variable{Domain(5)}}, {}, Objective{}};
  Row sum{{}, total.value_or(-kInfinity), total.value_or(kInfinity)};
  for (uint32_t index = 0; index < targets.size(); ++index) {
    const auto [target, price] = targets[index];
    model.continuous.push_back({"distance" + std::to_string(index)});
    model.objective->form.continuous.push_back({price, index});
    model.rows.push_back({{{{1, index}}, {{-1, index}}}, -kInfinity, target});
    model.rows.push_back({{{{1, index}}, {{1, index}}}, target, kInfinity});
    sum.form.terms.push_back({1, index});
  }
  model.rows.push_back(sum);
  return solve(Problem(model),
               portfolio_of("iterated-simplex" + (options.empty() ? "" : " " + options)),
               *open_cpu_device(), {});
}

Assignment positions_of(const Result& result) {
  return result.solution.value_or(Solution{}).positions;
}

TEST(IteratedSimplex, TakesASolveForEachVariableAboveTheThreshold) {
  // The NDLs are 0.64, 0.14, 0.57, 0.28 and 0.42.
  const std::vector<std::pair<double, double>> targets = {
      {1.45, 1}, {0.9, 1}, {2.6, 1}, {2.2, 1}, {3.3, 1}};
  for (const auto& [options, rounds] :
       {std::pair{"threshold=2", 1}, {"", 3}, {"threshold=0.3", 4}, {"threshold=0", 5}}) {
    const Result result = dive_from(targets, options);
    EXPECT_EQ(positions_of(result), (Assignment{1, 1, 3, 2, 3})) << options;
    EXPECT_EQ(result.steps, rounds + 2) << options;  // With the root's solve, and the last.
  }
}

TEST(IteratedSimplex, FixesTheNearestFirst) {
  const std::vector<std::pair<double, double>> targets = {{1.45, 4}, {1.35, 3}, {1.2, 1}};
  // The last goes down to 1, which lifts the second to 1.55. Any other start ends in 1, 1, 2.
  EXPECT_EQ(positions_of(dive_from(targets, "threshold=0", 4)), (Assignment{1, 2, 1}));
  // The NDL of the second is 0.495, so by default it goes down together with the last.
  EXPECT_EQ(positions_of(dive_from(targets, "", 4)), (Assignment{2, 1, 1}));
}

TEST(IteratedSimplex, BreaksATieByTheCostOfTheLp) {
  // Rounding the cheap one first costs 0.9 and lifts the last. Rounding the dear one costs 1.2.
  EXPECT_EQ(positions_of(dive_from({{1.3, 3}, {1.3, 1}, {1.4, 2}}, "threshold=0", 4)),
            (Assignment{1, 1, 2}));
  EXPECT_EQ(positions_of(dive_from({{1.3, 1}, {1.3, 3}, {1.4, 2}}, "threshold=0", 4)),
            (Assignment{1, 1, 2}));
}

}  // namespace
}  // namespace myrmex::core::testing
