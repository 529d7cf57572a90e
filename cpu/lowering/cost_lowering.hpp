#pragma once

#include "lowering/flat_model.hpp"
#include "support/block.hpp"

namespace myrmex::core {

/// A pairwise model as a weighted BinaryView. Costs are rounded if they would not fit in 31 bits,
/// and one forbidden pair costs more than all soft costs together.
Block lower_to_costs(const FlatModel& flat, const Stop& stop = {});

}  // namespace myrmex::core
