// Lays a flat model out for the kernel, on the host. Throws InputError if the view is too large.
#pragma once

#include "lowering/flat_model.hpp"
#include "support/block.hpp"

namespace myrmex::core {

/// The pairs and terms that LPPH would visit in each step.
size_t lagrange_size(const FlatModel& flat);

/// A LagrangeView. Continuous variables are left out, and widen the bounds of their rows.
Block lower_to_lagrange(const FlatModel& flat, const Stop& stop = {});

}  // namespace myrmex::core
