// The s, o and v lines of the solver competitions.
#pragma once

#include <string_view>

#include "model/result.hpp"

namespace myrmex::core {

/// The s line, and the v lines in the notation of the format with this name.
std::string competition_lines(const Result& result, const Model& model, std::string_view format);

/// 10 for satisfiable, 20 for unsatisfiable, 30 for an optimum, and otherwise 0.
int competition_exit_status(Status status);

}  // namespace myrmex::core
