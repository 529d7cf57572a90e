// The one rule for division and modulo by zero, and for powers with a negative exponent.
//
// Their value is undefined, and so is that of every operator above them, unless the operands that
// are defined decide it: a true one decides `or`, a false one `and`, a false premise or a true
// conclusion `imp`, and `if` needs only its condition and the chosen branch. This is Kleene's
// logic, so the order of operands does not matter, and not(eq(a,b)) is ne(a,b).
#pragma once

#include "formats/xcsp3/poster.hpp"

namespace myrmex::core::xcsp3 {

/// The condition under which the expression has a value; nothing if it always has. Where the
/// condition holds, `Expression::evaluate` gives that value. Long parts become helper variables.
std::optional<Expression> where_defined(const Expression& expression, const Model& model,
                                        Poster& poster);

}  // namespace myrmex::core::xcsp3
