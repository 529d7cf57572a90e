// A model whose constraints each span at most two variables, as one cost matrix per pair.
#pragma once

#include <map>

#include "lowering/flat_model.hpp"

namespace myrmex::core {

/// Why some constraint spans more than two variables; nothing if none does.
std::optional<std::string> why_not_pairwise(const FlatModel& flat);

struct PairwiseCosts {
  using Scope = std::pair<uint32_t, uint32_t>;

  /// Infinity forbids. Each variable's least cost is 0.
  std::vector<std::vector<double>> unary;
  /// With the lower variable first, and a row for each of its values.
  std::map<Scope, std::vector<double>> matrices;
  double constant = 0;
};

/// `why_not_pairwise` must have no objection. Throws InputError if the matrices would be too large.
PairwiseCosts merge_pairwise(const FlatModel& flat, const Stop& stop = {});

}  // namespace myrmex::core
