#pragma once

#include "search/solver.hpp"

namespace myrmex::core {

/// The rows of all the methods. `auto` is not among them, but a choice among them.
std::span<const Solver> solvers();
/// Throws InputError, naming the nearest, if there is none of this name.
const Solver& find_solver(std::string_view name);

}  // namespace myrmex::core
