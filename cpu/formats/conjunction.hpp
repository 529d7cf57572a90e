#pragma once

#include "model/model.hpp"

namespace myrmex::core {

/// Adds a 0-1 helper that is 1 exactly if all these pairs of 0-1 variables are true, and returns
/// its number. The model must have all its visible variables.
inline uint32_t add_conjunction(Model& model, std::span<const Pair> pairs) {
  const uint32_t helper = model.variable_count();
  model.variables.push_back({Domain(2)});
  ++model.helpers;
  Cardinality all_or_false{Cardinality::Kind::at_least_true, 1, {{helper, 1}}};
  for (const auto& [variable, position] : pairs) {
    model.cardinalities.push_back({all_or_false.kind, 1, {{helper, 0}, {variable, position}}});
    all_or_false.pairs.push_back({variable, 1 - position});
  }
  model.cardinalities.push_back(std::move(all_or_false));
  return helper;
}

}  // namespace myrmex::core
