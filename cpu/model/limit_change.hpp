#pragma once

#include <string_view>

#include "model/model.hpp"

namespace myrmex::core {

/// Throws InputError if these limits on one of its rows could allow values that a Domain lacks.
void require_ranges_hold(const Model& model, const Row& row, Real lower, Real upper);

/// The model with other limits on some rows. `changes` is a list such as "budget<=20,3>=1", of rows
/// by name or by number from 1. "=" moves the limits that the row has. Throws InputError.
Model with_limits(Model model, std::string_view changes);

}  // namespace myrmex::core
