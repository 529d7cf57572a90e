#pragma once

#include "lowering/linear_program.hpp"
#include "support/stop.hpp"

namespace myrmex::core {

/// Whether the cost can fall without end from any solution. True is proved, and false is not.
bool has_improving_ray(const ExactProgram& program, const Stop& stop);

}  // namespace myrmex::core
