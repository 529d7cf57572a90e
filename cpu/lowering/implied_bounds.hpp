// The bounds that linear rows put on their columns.
#pragma once

#include <functional>

#include "lowering/linear_program.hpp"
#include "support/stop.hpp"

namespace myrmex::core {

/// Narrows `box` until it is enough or the rows gain little more. It is rounded outwards, and keeps
/// every point that misses no row by more than the tolerance.
ExactBox implied_box(std::span<const ExactRow> rows, ExactBox box,
                     const std::function<bool(const ExactBox&)>& is_enough, const Stop& stop,
                     const std::function<void(uint32_t row, uint32_t column)>& on_narrowed = {});

}  // namespace myrmex::core
