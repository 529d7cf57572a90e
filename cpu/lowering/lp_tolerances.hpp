// Thresholds that several parts of the LP and MIP code share. They only guide the search: no proof
// rests on them. What counts as feasible and optimal is in model/tolerances.hpp.
#pragma once

namespace myrmex::core::lp {

/// A value this near to a whole number counts as whole. Less would branch on the simplex method's
/// own errors, and more would let a big M leak.
constexpr double kIntegrality = 1e-6;

/// The least that a ray is divided by, so that one of zeros stays so.
constexpr double kLeastRayScale = 1e-300;

}  // namespace myrmex::core::lp
