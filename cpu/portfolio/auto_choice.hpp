#pragma once

#include <string_view>

#include "lowering/problem.hpp"

namespace myrmex::core {

/// A solver that `auto` would like to run. It is left out if it cannot take the problem.
struct Pick {
  std::string_view solver;
  double share;  ///< Of the machine's time, relative to the others.
  /// It joins after the others have had about this many seconds.
  double delay = 0;
};

/// By the problem's shape alone, so that the choice is the same on every machine.
std::vector<Pick> pick_solvers(const Problem& problem, const Stop& stop);
/// For a binary CSP that a kernel has generated.
std::vector<Pick> pick_for_random_csp(const BinaryHeader& shape);

}  // namespace myrmex::core
