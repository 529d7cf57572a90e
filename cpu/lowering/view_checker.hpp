#pragma once

#include "kernels/common/binary_view.hpp"
#include "model/checker.hpp"

namespace myrmex::core {

/// The checker for generated instances, whose original is the view.
Verdict check(const BinaryView& view, const Assignment& assignment);

}  // namespace myrmex::core
