#pragma once

#include <string_view>

#include "lowering/problem.hpp"
#include "search/solver.hpp"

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

/// The complete host solver that stands in for a tree kernel: it lists solutions, where the kernel
/// stops at the first, and it audits refutations.
const Solver& reference_solver();

}  // namespace myrmex::core
