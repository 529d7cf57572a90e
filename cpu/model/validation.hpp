#pragma once

#include "model/model.hpp"

namespace myrmex::core {

/// Throws InputError if the model holds a number that is not finite, if a sum of integers in it
/// could overflow 64 bits, or if its objective does not go with its constraints.
void validate(const Model& model);

/// Whether the objective takes whole values only.
bool has_whole_objective(const Model& model);

}  // namespace myrmex::core
