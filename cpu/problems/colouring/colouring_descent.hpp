#pragma once

#include "lowering/descent_steps.hpp"

namespace myrmex::core {

/// For a model whose objective is the number of colours, and which must outlive it. The first bound
/// is a clique, the first solution is DSATUR's, and each colouring is compacted greedily.
std::unique_ptr<DescentSteps> colouring_descent(const Model& model, const Stop& stop);

}  // namespace myrmex::core
