#include "experiment/analysis/statistics.hpp"

#include <cmath>

namespace myrmex::core {

Interval wilson_interval(double share, double trials) {
  const double spread = kZ95 * kZ95 / trials;
  const double centre = (share + spread / 2) / (1 + spread);
  const double reach = std::sqrt(spread * (share * (1 - share) + spread / 4)) / (1 + spread);
  return {share > 0 ? centre - reach : 0, share < 1 ? centre + reach : 1};
}

}  // namespace myrmex::core
