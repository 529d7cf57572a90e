#pragma once

#include "model/model.hpp"

namespace myrmex::core {

/// An LP's errors, and bounds that were rounded outwards, leave 5.250000000000003 for 5.25. This
/// shortens such values, if the result is a solution of all but the same cost.
Solution tidied(const Model& model, const Solution& solution, Real cost);

}  // namespace myrmex::core
