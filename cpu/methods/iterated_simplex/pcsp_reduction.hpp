// The two reductions of a partial CSP to a 0-1 program, by Saito and Ishizuka.
#pragma once

#include "lowering/program_lowering.hpp"

namespace myrmex::core {

enum class Reduction { automatic, arcs };

/// Of a pairwise model. On each arc the dearest finite cost is the weight of violating it, and the
/// cheaper pairs are the allowed ones. It goes by nodes if no allowed pair has a weight. Every
/// variable is one-hot, and the optimum is the model's, so the relaxation gives a bound.
LoweredProgram reduce_partial_csp(const FlatModel& flat, Reduction reduction, const Stop& stop);

}  // namespace myrmex::core
