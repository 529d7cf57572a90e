// The judge of all answers. It evaluates from scratch and shares no code with any solver.
#pragma once

#include <string>

#include "model/binary_view.hpp"
#include "model/model.hpp"

namespace myrmex {

struct Verdict {
  uint64_t violations = 0;
  Cost cost = 0;                     ///< The sum of the costs that are not forbidden.
  std::string first_violation = {};  ///< In words.

  [[nodiscard]] bool feasible() const { return violations == 0; }
};

Verdict check(const Model& model, const Assignment& assignment);

/// For generated instances, whose original is the view.
Verdict check(const BinaryView& view, const Assignment& assignment);

}  // namespace myrmex
