#pragma once

#include <optional>

#include "lowering/linear_program.hpp"

namespace myrmex::core {

/// What exact arithmetic has found out about a box. By default, nothing.
struct Settlement {
  /// It holds no solution that is better than the cutoff, which may have fallen meanwhile.
  bool is_closed = false;
  double bound = -kLpInfinity;
  /// Otherwise, an integer column that the relaxation leaves fractional, and about its value.
  std::optional<uint32_t> column;
  double value = 0;
  /// If it is closed, the fixed integer columns that suffice for that, whatever the others are.
  /// This is worked out only for a box that fixes them all to 0 or 1.
  std::vector<uint32_t> reasons;
};

}  // namespace myrmex::core
