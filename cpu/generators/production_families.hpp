// Stored results name instances by their seed, so the order of the draws must never change.
#pragma once

#include "generators/generators.hpp"

namespace myrmex::core {

Generator lot_sizing_generator();
Generator cutting_stock_generator();

}  // namespace myrmex::core
