#pragma once

#include "model/binary_view.hpp"
#include "solvers/mac/network.hpp"

namespace myrmex::core {

/// Whether the problem is small and dense enough to gain from revising all variables at once.
bool suits_dense_network(const BinaryHeader& shape);

/// All domains side by side in a few vector registers. One AND per remaining value of a variable
/// revises every one of its neighbours, and a state is saved by copying it.
std::unique_ptr<Network> make_dense_network(const BinaryView& view);

}  // namespace myrmex::core
