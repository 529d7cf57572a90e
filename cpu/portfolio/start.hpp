#pragma once

#include "portfolio/solve.hpp"

namespace myrmex::core {

/// Completes a start as well as a short search can, and offers it to the pool as "start".
void offer_start(const Start& start, Pool& pool, const Stop& stop);

}  // namespace myrmex::core
