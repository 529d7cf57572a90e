// The algebraic LP format that CPLEX introduced.
#pragma once

#include "formats/source.hpp"
#include "model/model.hpp"

namespace myrmex::core {

bool looks_like_lp(const Source& source);
Model read_lp(const Source& source);

}  // namespace myrmex::core
