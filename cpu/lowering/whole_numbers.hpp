// Decimal data become whole numbers where a power of ten makes them so, which keeps sums exact.
#pragma once

#include "lowering/flat_model.hpp"

namespace myrmex::core {

/// The least power of ten that makes all the numbers whole, and keeps sums in 64 bits. 0 if there
/// is none so small that a difference of 1 after scaling is still more than the tolerance.
Real decimal_scale(std::span<const Summand> summands, const std::vector<Domain>& domains,
                   Real other_magnitude = 0);

/// Scales the row, rounds its bounds inwards after allowing the checker's tolerance, and sets
/// `whole`. A row with continuous terms, or without such a scale, stays as it is.
void make_whole_if_possible(FlatRow& row, const std::vector<Domain>& domains);

}  // namespace myrmex::core
