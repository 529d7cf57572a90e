#include "engines/mip/rounding_cuts.hpp"

#include <algorithm>
#include <cmath>

#include "engines/lp/duality.hpp"

namespace myrmex::core {
namespace {

/// Longer rows, and sums of more, give dense cuts that slow every later solve.
constexpr size_t kLongestRow = 600;
constexpr size_t kMostRowsAdded = 6;
/// The distance from the point below which a cut is not worth a row.
constexpr double kLeastCutDepth = 1e-4;
/// A column or a slack that is this near to its bound is taken to be on it.
constexpr double kOnBound = 1e-6;
/// The share of a term that rounding leaves when it cancels.
constexpr double kCancelled = 1e-14;

double depth_of(const LinearRow& cut, std::span<const double> point) {
  double norm = 0;
  for (const LinearEntry& entry : cut.entries) {
    norm += entry.coefficient * entry.coefficient;
  }
  return (cut.activity(point) - cut.upper) / std::sqrt(norm);
}

}  // namespace

/// The sum of the integers, each measured from one of its bounds, is at most `side` plus `slack`.
struct RoundingCuts::Knapsack {
  struct Integer {
    uint32_t column;
    double coefficient;
    double value;
    double range;
    bool from_upper;
  };

  std::vector<Integer> integers;
  double side = 0;
  double slack = 0;
  double slack_norm = 0;

  static double rounded(double coefficient, double fraction) {
    const double whole = std::floor(coefficient);
    return whole + std::max(coefficient - whole - fraction, 0.0) / (1 - fraction);
  }

  /// How deep the cut for this divisor is.
  [[nodiscard]] double depth(double divisor) const {
    // A side that is nearly whole, or large, has a fraction that rounding errors may have made.
    constexpr double kLeastFraction = 0.01;
    constexpr double kMostFraction = 0.99;
    constexpr double kLargestSide = 1e6;
    constexpr double kLeastNorm = 1e-9;  // Against a division by 0.
    const double fraction = side / divisor - std::floor(side / divisor);
    if (fraction < kLeastFraction || fraction > kMostFraction ||
        std::abs(side / divisor) > kLargestSide) {
      return 0;
    }
    const double slack_factor = 1 / (divisor * (1 - fraction));
    double excess = -std::floor(side / divisor) - slack * slack_factor;
    double norm = slack_norm * slack_factor * slack_factor + kLeastNorm;
    for (const Integer& integer : integers) {
      const double coefficient = rounded(integer.coefficient / divisor, fraction);
      excess += coefficient * integer.value;
      norm += coefficient * coefficient;
    }
    return excess / std::sqrt(norm);
  }

  void flip(Integer& integer) {
    side -= integer.coefficient * integer.range;
    integer = {integer.column, -integer.coefficient, integer.range - integer.value, integer.range,
               !integer.from_upper};
  }

  /// The best divisor, after choosing the best bounds to measure from. 0 if none gives a cut.
  double tune() {
    constexpr size_t kMostDivisors = 10;    // Each takes two passes over the integers.
    constexpr double kLeastDivisor = 1e-6;  // A smaller coefficient may be noise.
    std::pair<double, double> best{kLeastCutDepth, 0};
    std::vector<Integer*> inside;
    for (Integer& integer : integers) {
      if (integer.value > kOnBound && inside.size() < kMostDivisors &&
          std::abs(integer.coefficient) > kLeastDivisor) {
        inside.push_back(&integer);
        best =
            std::max(best, {depth(std::abs(integer.coefficient)), std::abs(integer.coefficient)});
      }
    }
    if (best.second == 0) {
      return 0;
    }
    for (const double divisor : {best.second / 2, best.second / 4, best.second / 8}) {
      best = std::max(best, {depth(divisor), divisor});
    }
    std::erase_if(inside, [](const Integer* integer) { return std::isinf(integer->range); });
    for (Integer* integer : inside) {
      flip(*integer);
      const double flipped = depth(best.second);
      flipped > best.first ? static_cast<void>(best.first = flipped) : flip(*integer);
    }
    return best.second;
  }
};

RoundingCuts::RoundingCuts(const LinearProgram& program, const BoundPropagator& columns,
                           const Stop& stop)
    : program_(program), columns_(columns), poller_(stop) {}

void RoundingCuts::find_nearest_bounds() {
  constexpr double kTie = 1e-9;  // Distances this close differ only by rounding.
  nearest_.assign(program_.columns(), {});
  const auto consider = [&](uint32_t column, Bound bound) {
    const double level = bound.offset + bound.factor * point_[bound.integer];
    bound.distance =
        std::max(bound.is_upper ? level - point_[column] : point_[column] - level, 0.0);
    // A bound with an integer wins a tie, for only through it can the cut reach that integer.
    if (std::isfinite(level) &&
        bound.distance <= nearest_[column].distance + (bound.factor != 0 ? kTie : 0)) {
      nearest_[column] = bound;
    }
  };
  for (uint32_t column = 0; column < program_.columns(); ++column) {
    consider(column, {true, program_.box.upper[column]});
    consider(column, {false, program_.box.lower[column]});
  }
  for (const LinearRow& row : program_.rows) {
    if (row.entries.size() != 2 ||
        program_.is_integer[row.entries[0].column] == program_.is_integer[row.entries[1].column]) {
      continue;
    }
    const size_t first_is_integer = program_.is_integer[row.entries[0].column];
    const auto [column, coefficient] = row.entries[first_is_integer];
    const auto [integer, its_coefficient] = row.entries[1 - first_is_integer];
    const double factor = -its_coefficient / coefficient;
    const double doubt = row.doubt / std::abs(coefficient);
    consider(column, {coefficient > 0, row.upper / coefficient, factor, integer, doubt});
    consider(column, {coefficient < 0, row.lower / coefficient, factor, integer, doubt});
  }
}

RoundingCuts::Slack RoundingCuts::slack_of(const LinearRow& row) const {
  const double activity = row.activity(point_);
  return row.upper - activity <= activity - row.lower
             ? Slack{&row, row.upper, row.lower == row.upper ? 0.0 : 1.0, row.upper - activity}
             : Slack{&row, row.lower, row.lower == row.upper ? 0.0 : -1.0, activity - row.lower};
}

void RoundingCuts::add(Aggregate& sum, Slack slack, double multiplier) {
  for (const auto& [column, coefficient] : slack.row->entries) {
    double& total = sum.entries[column];
    total += multiplier * coefficient;
    if (std::abs(total) <= kCancelled * std::abs(multiplier * coefficient)) {
      sum.entries.erase(column);
    }
  }
  sum.side += multiplier * slack.side;
  slack.multiplier = multiplier;
  sum.slacks.push_back(slack);
}

/// Adds a row that cancels the continuous column furthest from its bounds.
bool RoundingCuts::eliminate_a_column(Aggregate& sum) const {
  double furthest = kOnBound;
  const Slack* best = nullptr;
  uint32_t chosen = 0;
  for (const auto& [column, coefficient] : sum.entries) {
    if (program_.is_integer[column] != 0 || nearest_[column].distance <= furthest) {
      continue;
    }
    const Slack* tightest = nullptr;
    for (const uint32_t row : columns_.rows_of(column)) {
      const Slack& slack = slacks_[row];
      const bool used = std::any_of(sum.slacks.begin(), sum.slacks.end(),
                                    [&](const Slack& other) { return other.row == slack.row; });
      if (!used && slack.value < kOnBound && slack.row->entries.size() <= kLongestRow &&
          (tightest == nullptr || slack.row->entries.size() < tightest->row->entries.size())) {
        tightest = &slack;
      }
    }
    if (tightest != nullptr) {
      furthest = nearest_[column].distance;
      best = tightest;
      chosen = column;
    }
  }
  if (best == nullptr) {
    return false;
  }
  const auto& entries = best->row->entries;
  const auto entry = std::find_if(entries.begin(), entries.end(),
                                  [&](const LinearEntry& each) { return each.column == chosen; });
  // Rows of very different sizes would lose each other's digits.
  constexpr double kLeastMultiplier = 1e-4;
  constexpr double kMostMultiplier = 1e4;
  const double multiplier = -sum.entries[chosen] / entry->coefficient;
  if (std::abs(multiplier) < kLeastMultiplier || std::abs(multiplier) > kMostMultiplier) {
    return false;
  }
  add(sum, *best, multiplier);
  return true;
}

std::optional<RoundingCuts::Knapsack> RoundingCuts::knapsack_of(const Aggregate& sum,
                                                                double sign) const {
  Knapsack knapsack{{}, sign * sum.side};
  const auto add_slack = [&](double coefficient, double value) {
    knapsack.slack -= std::min(coefficient, 0.0) * value;
    knapsack.slack_norm += coefficient < 0 ? coefficient * coefficient : 0;
  };
  std::map<uint32_t, double> integers;
  for (const auto& [column, unsigned_coefficient] : sum.entries) {
    const double coefficient = sign * unsigned_coefficient;
    const Bound& bound = nearest_[column];
    if (program_.is_integer[column] != 0) {
      integers[column] += coefficient;
      continue;
    }
    if (bound.distance == kLpInfinity) {
      return std::nullopt;
    }
    knapsack.side -= coefficient * bound.offset;
    add_slack(bound.is_upper ? -coefficient : coefficient, bound.distance);
    if (bound.factor != 0) {
      integers[bound.integer] += coefficient * bound.factor;
    }
  }
  for (const Slack& slack : sum.slacks) {
    add_slack(sign * slack.multiplier * slack.sign, slack.value);
  }
  for (const auto& [column, coefficient] : integers) {
    const double lower = program_.box.lower[column];
    if (std::isinf(lower)) {
      return std::nullopt;
    }
    knapsack.side -= coefficient * lower;
    auto& integer = knapsack.integers.emplace_back(Knapsack::Integer{
        column, coefficient, point_[column] - lower, program_.box.upper[column] - lower, false});
    if (integer.value > integer.range / 2) {
      knapsack.flip(integer);
    }
  }
  return knapsack;
}

std::optional<LinearRow> RoundingCuts::cut_from(const Aggregate& sum, double sign) const {
  auto knapsack = knapsack_of(sum, sign);
  const double divisor = knapsack ? knapsack->tune() : 0;
  if (divisor == 0) {
    return std::nullopt;
  }
  double upper = std::floor(knapsack->side / divisor);
  const double fraction = knapsack->side / divisor - upper;
  const double slack_factor = 1 / (divisor * (1 - fraction));
  std::map<uint32_t, double> cut;
  for (const Knapsack::Integer& integer : knapsack->integers) {
    const double coefficient =
        Knapsack::rounded(integer.coefficient / divisor, fraction) * (integer.from_upper ? -1 : 1);
    cut[integer.column] += coefficient;
    upper += coefficient *
             (integer.from_upper ? program_.box.upper : program_.box.lower)[integer.column];
  }
  for (const auto& [column, unsigned_coefficient] : sum.entries) {
    const Bound& bound = nearest_[column];
    const double coefficient = sign * unsigned_coefficient * slack_factor;
    if (program_.is_integer[column] == 0 && (coefficient > 0) == bound.is_upper) {
      cut[column] += coefficient;
      cut[bound.integer] -= coefficient * bound.factor;
      upper += coefficient * bound.offset;
    }
  }
  for (const Slack& slack : sum.slacks) {
    const double multiplier = sign * slack.multiplier * slack_factor;
    if (multiplier * slack.sign < 0) {
      for (const auto& [column, coefficient] : slack.row->entries) {
        cut[column] -= multiplier * coefficient;
      }
      upper -= multiplier * slack.side;
    }
  }
  return cleaned(cut, upper, reach_ != nullptr ? error_of(sum, *knapsack, divisor, fraction) : 0);
}

/// The most that a solution's value can be in size; for an integer, also a bound to measure it
/// from.
double RoundingCuts::size_of(uint32_t column) const {
  double size = std::max(-reach_->lower[column], reach_->upper[column]);
  for (const double end : {program_.box.lower[column], program_.box.upper[column]}) {
    size = program_.is_integer[column] != 0 && std::isfinite(end) ? std::max(size, std::abs(end))
                                                                  : size;
  }
  return std::max(size, 0.0);
}

/// The knapsack holds but for some error E, which may be counted as a part of its slack. So the cut
/// holds but for E over divisor (1 - fraction), and as much again for putting the slacks back. E is
/// the doubts, and a unit in the last place of all the terms for each operation in a chain.
double RoundingCuts::error_of(const Aggregate& sum, const Knapsack& knapsack, double divisor,
                              double fraction) const {
  double operations = kCancelled / kUlp + 16;
  double size = 0;
  double doubt = 0;
  for (const Slack& slack : sum.slacks) {
    size += std::abs(slack.multiplier * slack.side);
    doubt += std::abs(slack.multiplier) * slack.row->doubt;
    operations += static_cast<double>(slack.row->entries.size()) + 1;
    for (const auto& [column, coefficient] : slack.row->entries) {
      size += std::abs(slack.multiplier * coefficient) * size_of(column);
    }
  }
  for (const auto& [column, coefficient] : sum.entries) {
    if (const Bound& bound = nearest_[column]; program_.is_integer[column] == 0) {
      size +=
          std::abs(coefficient * bound.offset) +
          (bound.factor != 0 ? std::abs(coefficient * bound.factor) * size_of(bound.integer) : 0);
      doubt += std::abs(coefficient) * bound.doubt;
    }
  }
  for (const Knapsack::Integer& integer : knapsack.integers) {
    size += divisor * size_of(integer.column);  // Rounding may add 1 to the size of a coefficient.
  }
  constexpr double kPasses = 4;  // An integer's term may be shifted, flipped and flipped back.
  return 2 * (doubt + kPasses * operations * kUlp * (size + divisor)) / (divisor * (1 - fraction));
}

/// Weakens the cut until it is kind to the LP.
std::optional<LinearRow> RoundingCuts::cleaned(const std::map<uint32_t, double>& entries,
                                               double upper, double error) const {
  constexpr double kLeastScale = 1e-9;  // Noise must not be scaled up to 1.
  constexpr double kLeastKept = 1e-5;   // Of the largest coefficient. Less would make small pivots.
  constexpr double kNoise = 1e-13;
  // A small error stays out of the side, where it would make whole points look fractional.
  constexpr double kMostDoubt = 1e-8;
  double largest = kLeastScale;
  for (const auto& [column, coefficient] : entries) {
    largest = std::max(largest, std::abs(coefficient));
  }
  Enclosure side{0, error / largest};
  side.add(upper / largest);
  LinearRow cut;
  for (const auto& [column, coefficient] : entries) {
    if (std::abs(coefficient) > kLeastKept * largest) {
      cut.entries.push_back({column, coefficient / largest});
    } else if (std::abs(coefficient) > kNoise * largest) {
      side.add(-coefficient / largest *
               (coefficient > 0 ? program_.box.lower : program_.box.upper)[column]);
    } else if (coefficient != 0 && reach_ != nullptr) {
      side.error += 2 * std::abs(coefficient) / largest * size_of(column);
    }
  }
  cut.upper = side.error > kMostDoubt && reach_ != nullptr ? side.highest() : side.value;
  cut.doubt = std::min(side.error, kMostDoubt);
  return !cut.entries.empty() && depth_of(cut, point_) > kLeastCutDepth ? std::optional(cut)
                                                                        : std::nullopt;
}

std::vector<LinearRow> RoundingCuts::separate(std::span<const double> point, const Box* reach) {
  constexpr double kNearlyTight = 1e-3;  // A row with more slack seldom gives a violated cut.
  constexpr double kSameDepth = 1e-9;    // Several rows can lead to one cut.
  constexpr size_t kMostCuts = 300;      // More raise the bound sooner, and slow the next solve.
  point_ = point;
  reach_ = reach;
  find_nearest_bounds();
  slacks_.clear();
  for (const LinearRow& row : program_.rows) {
    slacks_.push_back(slack_of(row));
  }
  std::multimap<double, LinearRow, std::greater<>> by_depth;
  for (const Slack& first : slacks_) {
    const size_t length = first.row->entries.size();
    if (length > kLongestRow || length <= 2 ||
        first.value > kNearlyTight * (1 + std::abs(first.side))) {
      continue;
    }
    Aggregate sum;
    add(sum, first, 1);
    for (bool found = false; !found;) {
      poller_.tick(200 * sum.entries.size());
      for (const double sign : {1.0, -1.0}) {
        if (auto cut = cut_from(sum, sign)) {
          found = true;
          by_depth.emplace(depth_of(*cut, point), std::move(*cut));
        }
      }
      found = found || sum.slacks.size() == kMostRowsAdded || !eliminate_a_column(sum);
    }
  }
  std::vector<LinearRow> cuts;
  double previous = kLpInfinity;
  for (auto& [depth, cut] : by_depth) {
    const bool repeats = !cuts.empty() && previous - depth < kSameDepth &&
                         cut.entries[0].column == cuts.back().entries[0].column;
    if (!repeats && cuts.size() < kMostCuts) {
      cuts.push_back(std::move(cut));
    }
    previous = depth;
  }
  return cuts;
}

}  // namespace myrmex::core
