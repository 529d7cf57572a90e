// Lays a flat model out for the kernel, on the host. Throws InputError if the view is too large.
#pragma once

#include "lowering/flat_model.hpp"
#include "support/block.hpp"

namespace myrmex::core {

/// A PenaltyView. Continuous variables are left out, and widen the bounds of their rows.
Block lower_to_penalties(const FlatModel& flat, const Stop& stop = {});

}  // namespace myrmex::core
