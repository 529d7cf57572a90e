// Decimal data become whole numbers where a power of ten makes them so, which keeps sums exact.
#pragma once

#include "lowering/flat_model.hpp"

namespace myrmex::core {

/// The least power of ten that makes each cost whole in its first 15 digits, and keeps sums in 64
/// bits. 0 if there is none so small that a difference of 1 is still more than the tolerance.
Real cost_scale_of(std::span<const Summand> costs, const std::vector<Domain>& domains,
                   Real soft_costs);

/// Scales the row and sets `whole`, so that it holds exactly where the checker says that it does.
/// A row with continuous terms, or without such a scale, stays as it is.
void make_whole_if_possible(FlatRow& row, const std::vector<Domain>& domains);

}  // namespace myrmex::core
