#include "lowering/whole_numbers.hpp"

#include <algorithm>
#include <cmath>

#include "model/rational.hpp"

namespace myrmex::core {
namespace {

/// What multiplying a sum by a power of ten, and rounding its numbers, does to it.
struct Scaling {
  int places = 0;
  Real scale = 1;
  Real magnitude = 0;
  Real error = 0;        ///< The most by which the sum can change.
  Real worst_share = 0;  ///< Of its own size, by which one number changes.

  [[nodiscard]] Real scaled(Real number) const {
    return is_whole(number) ? number * scale : refined(number, places);
  }

  void add(Real number, Real factor) {
    if (number == 0 || number == kInfinity) {
      return;
    }
    const Real size = std::abs(scaled(number));
    magnitude += size * factor;
    if (!is_whole(size)) {
      const Real change = std::abs(size - std::round(size));
      error += change * factor;
      worst_share = std::max(worst_share, change / size);
    }
  }
};

/// Numbers that a program has worked out, such as 0.1 + 0.2, are off by this share.
constexpr Real kWorkingError = 1e-15L;

template <class Accepts>
std::optional<Scaling> least_scaling(std::span<const Summand> summands,
                                     const std::vector<Domain>& domains, Real other_magnitude,
                                     const Accepts& accepts) {
  constexpr int kMostPlaces = 5;            // One unit of the last is still more than kTolerance.
  constexpr Real kMostMagnitude = 0x1p62L;  // The difference of two sums must fit in a Cost.
  Real scale = 1;
  for (int places = 0; places <= kMostPlaces; ++places, scale *= 10) {
    Scaling scaling{places, scale, other_magnitude * scale};
    for (const Summand& summand : summands) {
      const Domain& domain = domains[summand.variable];
      scaling.add(summand.slope, std::max({std::abs(Real(domain.lowest())),
                                           std::abs(Real(domain.highest())), 1.0L}));
      for (const auto& entry : summand.amounts) {
        scaling.add(entry.amount, 1);
      }
    }
    if (accepts(scaling) && (places == 0 || scaling.magnitude < kMostMagnitude)) {
      return scaling;
    }
  }
  return std::nullopt;
}

/// The largest scaled sum that the checker lets pass under `upper`. Nothing if the rounding of the
/// coefficients leaves that in doubt.
std::optional<Real> whole_limit(Real upper, const Scaling& scaling) {
  if (std::isinf(upper) || (is_whole(upper) && scaling.error == 0)) {
    return upper * scaling.scale;
  }
  const Rational limit =
      (rational_of(upper) + rational_of(kTolerance)) * rational_of(scaling.scale);
  const Rational doubt = rational_of(2 * scaling.error);
  const Rational whole = floor_of(limit - doubt);
  return whole == floor_of(limit + doubt) ? std::optional(real_of(whole)) : std::nullopt;
}

}  // namespace

Real cost_scale_of(std::span<const Summand> costs, const std::vector<Domain>& domains,
                   Real soft_costs) {
  const auto scaling = least_scaling(costs, domains, soft_costs, [](const Scaling& tried) {
    constexpr Real kMostError = 0.01L;  // Of a unit, so that a cost still rounds to its own.
    return tried.worst_share <= kWorkingError && tried.error <= kMostError;
  });
  return scaling ? scaling->scale : 0;
}

void make_whole_if_possible(FlatRow& row, const std::vector<Domain>& domains) {
  if (!row.continuous.empty()) {
    return;
  }
  const auto scaling = least_scaling(row.summands, domains, 0, [](const Scaling& tried) {
    return tried.error <= std::min(kWorkingError * tried.magnitude, kTolerance / 100 * tried.scale);
  });
  const auto upper = scaling ? whole_limit(row.upper, *scaling) : std::nullopt;
  const auto negated_lower = upper ? whole_limit(-row.lower, *scaling) : std::nullopt;
  if (!negated_lower) {
    return;
  }
  const auto make_whole = [&](Real& number) {
    number = scaling->scaled(number);
    number = is_whole(number) ? number : std::round(number);
  };
  for (Summand& summand : row.summands) {
    make_whole(summand.slope);
    for (auto& entry : summand.amounts) {
      make_whole(entry.amount);
    }
  }
  row.lower = 0 - *negated_lower;
  row.upper = *upper;
  row.whole = true;
  row.scale = scaling->scale;
}

}  // namespace myrmex::core
