// From a relaxation to a solution. These are heuristics: finding nothing proves nothing, and
// `submit` must check what it is given. References must outlive the Routine.
#pragma once

#include <functional>

#include "engines/lp/relaxation.hpp"
#include "engines/mip/propagation.hpp"

namespace myrmex::core {

/// Looks for a first solution in few solves, by rounding up many columns at a time. Takes a
/// relaxation that has been solved over `box`, and leaves it solved over some part of that.
Routine dive(const LinearProgram& program, Relaxation& relaxation, BoundPropagator& propagator,
             Box box, std::function<void(std::span<const double>)> submit);

/// Solves the LP that is left in a box where most integers are fixed, and submits its optimum if
/// any. For the integers that are still open, it dives.
Routine solve_rest(const LinearProgram& program, Box box, BoundPropagator& propagator, Stop stop,
                   std::function<void(std::span<const double>)> submit);

}  // namespace myrmex::core
