// Scalar references for the local searches. Each gives the exact probability of every next state,
// so a kernel can be checked step by step whatever use it makes of its random numbers.
#pragma once

#include <map>

#include "tests/reference/binary_csp.hpp"

namespace myrmex::core::reference {

using Chances = std::map<Values, double>;

/// `moved_at` holds the step at which each variable last changed, or 0. `step` counts from 1.
Chances focused_step(const BinaryCsp& csp, const Values& values, const std::vector<int>& moved_at,
                     int step);

Chances mchc_step(const BinaryCsp& csp, const Values& values);

/// Whether each variable, in order, has a value with the fewest conflicts with those before it.
bool is_greedy(const BinaryCsp& csp, const Values& values);

}  // namespace myrmex::core::reference
