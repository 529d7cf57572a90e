// The judge of all answers. It evaluates from scratch and shares no code with any solver.
#pragma once

#include <fmt/format.h>

#include <string>

#include "model/model.hpp"

namespace myrmex::core {

struct Verdict {
  uint64_t violations = 0;
  /// The objective, negated if it is maximised, so that less is always better. 0 if there is none.
  Real cost = 0;
  std::string first_violation = {};  ///< In words.
  Real cost_size =
      0;  ///< The sum of the sizes of the objective's terms, which its rounding goes by.

  [[nodiscard]] bool feasible() const { return violations == 0; }
};

/// Counts a violation, and asks for its words only if it is the first.
template <class Describe>
void add_violation(Verdict& verdict, const Describe& describe) {
  if (verdict.violations++ == 0) {
    verdict.first_violation = describe();
  }
}

/// A violation unless the assignment gives each variable one of its `size_of(variable)` values.
template <class DomainSize>
Verdict check_domains(const Assignment& assignment, uint32_t variables, const DomainSize& size_of) {
  if (assignment.size() != variables) {
    return {1, 0, fmt::format("{} values for {} variables", assignment.size(), variables)};
  }
  for (uint32_t variable = 0; variable < variables; ++variable) {
    if (assignment[variable] >= size_of(variable)) {
      return {1, 0, fmt::format("the value of variable {} is outside its domain", variable)};
    }
  }
  return {};
}

/// Any assignment may be given: one of the wrong length or outside the domains is infeasible.
Verdict check(const Model& model, const Assignment& assignment, std::span<const double> reals = {});

/// Whether a solution that `check` has passed needs no tolerance at all.
bool is_exact_solution(const Model& model, const Solution& solution);

/// Gives the helper variables the values that the visible ones imply.
void complete_helpers(const Model& model, Solution& solution);

}  // namespace myrmex::core
