// Makes a device's verdicts again on the host, with code that had no part in them. Each function
// throws Disagreement if it comes to another verdict. `who` begins that message.
#pragma once

#include "lowering/problem.hpp"

namespace myrmex::core {

/// Whether the run with this seed is among the `share` that are audited.
bool is_sampled(uint64_t solver_seed, double share);

/// By the host's checker, which leaves nothing for a second search to add.
void audit_solution(const Problem& problem, const Assignment& solution, const std::string& who);

/// By the reference solver. False if it gives up: it is stopped, or needs far more than the
/// device's `steps`. `has_colours` promises that the problem is a colouring, whose symmetry it does
/// not know.
bool audit_refutation(const Problem& problem, bool has_colours, uint64_t steps,
                      const std::string& who, const Stop& stop);

}  // namespace myrmex::core
