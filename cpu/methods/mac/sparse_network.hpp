#pragma once

#include "engines/cp/network.hpp"
#include "kernels/common/binary_view.hpp"
#include "support/stop.hpp"

namespace myrmex::core {

/// Revises arc by arc, in memory that is linear in the problem. Takes any BinaryView without
/// weights, whose block must outlive it. Like the dense network, it cannot enumerate.
std::unique_ptr<Network> make_sparse_network(const BinaryView& view, const Stop& stop);

}  // namespace myrmex::core
