#include "engines/lp/duality.hpp"

#include <algorithm>
#include <cmath>

namespace myrmex::core {

PricedObjective::PricedObjective(const LinearProgram& program, bool with_costs)
    : slopes_(program.columns()) {
  if (!with_costs) {
    return;
  }
  constant_ = {program.constant, program.doubt + kUlp * std::abs(program.constant)};
  for (uint32_t column = 0; column < program.columns(); ++column) {
    slopes_[column] = {program.costs[column], kUlp * std::abs(program.costs[column])};
  }
}

void PricedObjective::add(const LinearRow& row, double multiplier) {
  const double bound = multiplier > 0 ? row.lower : row.upper;
  if (multiplier == 0 || !std::isfinite(multiplier * bound)) {
    return;
  }
  constant_.add(multiplier * bound);
  constant_.error += std::abs(multiplier) * row.doubt;
  for (const auto& [column, coefficient] : row.entries) {
    slopes_[column].add(-multiplier * coefficient);
  }
}

double PricedObjective::least_over(const Box& box) const {
  Enclosure least = constant_;
  for (uint32_t column = 0; column < slopes_.size(); ++column) {
    const double lowest = slopes_[column].lowest();
    const double highest = slopes_[column].highest();
    // The least of slope times value is at a corner, and infinite ends are no corners for a 0.
    const double lower = box.lower[column];
    const double upper = box.upper[column];
    const double at_lower =
        highest <= 0 && lower < 0 ? kLpInfinity : (lower < 0 ? highest : lowest) * lower;
    const double at_upper =
        lowest >= 0 && upper > 0 ? kLpInfinity : (upper > 0 ? lowest : highest) * upper;
    if (const double term = std::min(at_lower, at_upper); term != 0 && term != kLpInfinity) {
      least.add(term);
    }
  }
  const double bound = least.lowest();
  return std::isnan(bound) ? -kLpInfinity : bound;
}

}  // namespace myrmex::core
