#pragma once

#include "engines/cp/network.hpp"
#include "kernels/common/binary_view.hpp"
#include "support/simd_level.hpp"

namespace myrmex::core {

/// For a view with a small clash table: all domains side by side in a few vector registers. One AND
/// per remaining value of a variable revises every one of its neighbours, and a state is saved by
/// copying it. The view's block must outlive it. It stops deciding once a solution is certain, so
/// it cannot enumerate.
std::unique_ptr<Network> make_dense_network(const BinaryView& view, SimdLevel level = simd_level());

}  // namespace myrmex::core
