// Small general models, drawn without the project's generators, and their optima by enumeration.
#pragma once

#include "tests/support/fixtures.hpp"

namespace myrmex::core::testing {

struct ModelShape {
  uint32_t variables = 5;
  uint32_t largest_domain = 4;  ///< With 2, all variables are 0-1.
  uint32_t tables = 2;
  uint32_t largest_arity = 3;
  uint32_t cardinalities = 1;
  uint32_t rows = 2;
  bool soft = false;  ///< Tables have costs.
  bool linear_objective = false;
};

Model random_model(const ModelShape& shape, uint64_t seed);

/// Each kind of model that the general solvers take, in turn.
Model varied_model(uint64_t seed);

struct Optimum {
  Real cost = kInfinity;  ///< Infinite if there is no solution.
  Assignment assignment;
  size_t solutions = 0;
};

Optimum optimum_of(const Model& model);

}  // namespace myrmex::core::testing
