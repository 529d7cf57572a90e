// The tolerances that several parts of the LP and MIP code must agree on. Those of one part are
// next to their use, and the checker's is kTolerance.
#pragma once

namespace myrmex::core::lp {

/// A value this near to a whole number counts as whole. Less would branch on the simplex method's
/// own errors, and more would let a big M leak.
constexpr double kIntegrality = 1e-6;

/// What rounding may add to a sum of doubles, as a share of its terms' sizes. It is some hundreds
/// of units in the last place: an allowance, and no bound for the longest sums.
constexpr double kSumError = 1e-13;

/// A dual ray whose largest entry is 1 proves infeasibility if it shows a violation of this much.
constexpr double kRayViolation = 1e-9;

/// The least that a ray is divided by, so that one of zeros stays so.
constexpr double kLeastRayScale = 1e-300;

/// A big M is not shrunk to less than this, lest it come near the tolerances.
constexpr double kLeastBigM = 1e-3;

/// A limit on the cost for solves that need no proof. It is too high to stop one, but as it is
/// finite, Relaxation takes "infeasible" on trust.
constexpr double kUnverifiedLimit = 1e30;

}  // namespace myrmex::core::lp
