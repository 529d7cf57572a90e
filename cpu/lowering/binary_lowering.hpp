// Between a Model and its BinaryView.
#pragma once

#include <optional>
#include <string>

#include "kernels/common/binary_view.hpp"
#include "model/model.hpp"
#include "support/block.hpp"
#include "support/stop.hpp"

namespace myrmex::core {

/// Why the model is no CSP of hard unary and binary tables; nothing if it is one.
std::optional<std::string> why_not_binary(const Model& model);

struct BinaryLowering {
  Block block;
  /// Unary tables are applied by leaving values out. For each value of the view, in the order of
  /// `first_value`, this holds its position in the model. Empty if none was left out.
  std::vector<uint32_t> positions;
  /// A table forbids everything, or a domain is empty. Then there is no block.
  bool contradictory = false;
};

/// Merges the tables on each pair of variables. Throws InputError if the view would be too large.
/// `why_not_binary` must have no objection. The result does not refer to the model.
BinaryLowering lower_to_binary(const Model& model, const Stop& stop = {});

/// A model with one table of forbidden pairs per edge.
Model model_of(const BinaryView& view);

}  // namespace myrmex::core
