// Exact arithmetic, by GMP, for what floating point leaves in doubt.
#pragma once

#include <gmpxx.h>

#include "model/decimal.hpp"

namespace myrmex::core {

using Rational = mpq_class;

/// The decimal that a finite number stands for.
Rational rational_of(Real number);
/// The nearest Real, or one next to it. For a decimal of up to 18 digits it stands for that.
Real real_of(const Rational& number);

/// A double that is not above the number, and one that is not below.
double double_below(const Rational& number);
inline double double_above(const Rational& number) { return -double_below(-number); }

Rational floor_of(const Rational& number);
inline Rational ceiling_of(const Rational& number) { return -floor_of(-number); }

/// The largest number of which both are whole multiples. It is 0 if both are.
Rational common_divisor(const Rational& first, const Rational& second);

}  // namespace myrmex::core
