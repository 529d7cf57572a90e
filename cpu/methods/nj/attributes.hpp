// A discrete model as Maruyama et al. state it: each value carries attributes, and each inequality
// bounds the sum of one attribute from above.
#pragma once

#include "lowering/flat_model.hpp"
#include "methods/nj/nj_set.hpp"

namespace myrmex::core {

/// Why the model has no such form; nothing if it has.
std::optional<std::string> why_no_attributes(const FlatModel& flat);

struct AttributeLimit {
  Real limit;
  /// The file's own quantity is `sign` times the sum, over `scale`, plus `offset`.
  int sign = 1;
  Real scale = 1;
  Real offset = 0;
  std::string name = {};
};

/// Inequality 0 is the cost. An equality makes two.
struct AttributeModel {
  std::vector<AttributeLimit> inequalities;
  /// Per variable, value by value, an attribute for each inequality.
  std::vector<std::vector<Cost>> attributes;
  /// Per variable, the values that it may take at all.
  std::vector<std::vector<uint32_t>> values;
  Cost magnitude = 0;  ///< No sum is larger in size.

  /// `why_no_attributes` must have no objection. It keeps no reference to either model.
  AttributeModel(const Model& model, const FlatModel& flat, const Stop& stop);

  [[nodiscard]] std::span<const Cost> of(uint32_t variable, uint32_t value) const {
    return {attributes[variable].data() + value * inequalities.size(), inequalities.size()};
  }
  /// The limit as a whole number that no sum passes by much.
  [[nodiscard]] Cost whole_limit(Real limit) const;

  /// An NJ without variables, in the paper's notation and with its limits explained.
  [[nodiscard]] std::string explain(const Nj& nj, Real cost_limit) const;
};

}  // namespace myrmex::core
