#pragma once

#include "lowering/flat_model.hpp"
#include "support/block.hpp"

namespace myrmex::core {

/// A pairwise model as a weighted BinaryView. Costs are rounded if they would not fit in 31 bits,
/// and one forbidden pair costs more than all soft costs together. So the view's costs only guide
/// a search, and the checker has the true ones. Throws InputError if it would be too large.
Block lower_to_costs(const FlatModel& flat, const Stop& stop = {});

}  // namespace myrmex::core
