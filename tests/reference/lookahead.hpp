// `lookahead` without restarts, as a plain recursion over sets of values.
#pragma once

#include <optional>

#include "model/model.hpp"

namespace myrmex::core::reference {

struct TreeOutcome {
  uint64_t steps = 0;
  std::optional<Assignment> solution;

  bool operator==(const TreeOutcome&) const = default;
};

/// For at most 256 variables, and tables that list forbidden pairs. With `has_colours`, values
/// that no decision has used are taken to be interchangeable.
TreeOutcome search_with_lookahead(const Model& model, bool has_colours);

}  // namespace myrmex::core::reference
