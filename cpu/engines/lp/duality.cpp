#include "engines/lp/duality.hpp"

#include <cmath>

#include "lowering/lp_tolerances.hpp"

namespace myrmex::core {

PricedObjective::PricedObjective(std::span<const double> costs, uint32_t columns, double constant)
    : slopes_(costs.begin(), costs.end()),
      magnitudes_(columns),
      constant_(constant),
      magnitude_(std::abs(constant)) {
  slopes_.resize(columns);
  for (uint32_t column = 0; column < columns; ++column) {
    magnitudes_[column] = std::abs(slopes_[column]);
  }
}

void PricedObjective::add(const LinearRow& row, double multiplier) {
  const double bound = multiplier > 0 ? row.lower : row.upper;
  if (multiplier == 0 || !std::isfinite(multiplier * bound)) {
    return;
  }
  constant_ += multiplier * bound;
  magnitude_ += std::abs(multiplier * bound);
  for (const auto& [column, coefficient] : row.entries) {
    slopes_[column] -= multiplier * coefficient;
    magnitudes_[column] += std::abs(multiplier * coefficient);
  }
}

void PricedObjective::minimise_over(uint32_t column, double lower, double upper) {
  const double slope = slopes_[column];
  double end = slope > 0 ? lower : upper;
  // A slope that is 0 in exact arithmetic comes out as noise, which an infinite range would
  // magnify. Taking a slope below these for 0 is an assumption, without which few bounds would be
  // finite.
  constexpr double kAbsoluteNoise = 1e-11;
  constexpr double kRelativeNoise = 1e-9;
  if (std::isinf(end) && std::abs(slope) <= kAbsoluteNoise + kRelativeNoise * magnitudes_[column]) {
    end = std::isfinite(lower) ? lower : std::isfinite(upper) ? upper : 0;
  }
  constant_ += slope * end;
  magnitude_ += std::isinf(end) ? 0 : magnitudes_[column] * std::abs(end);
}

double PricedObjective::least_over(const Box& box) {
  for (uint32_t column = 0; column < slopes_.size(); ++column) {
    minimise_over(column, box.lower[column], box.upper[column]);
  }
  return constant();
}

double PricedObjective::constant() const { return constant_ - lp::kSumError * magnitude_; }

}  // namespace myrmex::core
