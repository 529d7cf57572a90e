// The judge of all answers. It evaluates from scratch and shares no code with any solver.
#pragma once

#include <string>

#include "kernels/common/binary_view.hpp"
#include "model/model.hpp"

namespace myrmex::core {

struct Verdict {
  uint64_t violations = 0;
  /// The objective, negated if it is maximised, so that less is always better. 0 if there is none.
  Real cost = 0;
  std::string first_violation = {};  ///< In words.

  [[nodiscard]] bool feasible() const { return violations == 0; }
};

Verdict check(const Model& model, const Assignment& assignment, std::span<const double> reals = {});

/// For generated instances, whose original is the view.
Verdict check(const BinaryView& view, const Assignment& assignment);

/// Gives the helper variables the values that the visible ones imply.
void complete_helpers(const Model& model, Solution& solution);

}  // namespace myrmex::core
