// Spells constraints out tuple by tuple, for formats that have only tables.
#pragma once

#include <fmt/format.h>

#include "model/model.hpp"
#include "myrmex/error.hpp"

namespace myrmex::core {

/// Calls `visit` with each way to take one of `choices[i]` values for every i.
template <class Visit>
void for_each_tuple(std::span<const uint32_t> choices, const Visit& visit) {
  std::vector<uint32_t> tuple(choices.size());
  for (size_t column = 0; column < choices.size() || choices.empty();) {
    visit(tuple);
    for (column = 0; column < choices.size() && ++tuple[column] == choices[column]; ++column) {
      tuple[column] = 0;
    }
    if (choices.empty()) {
      return;
    }
  }
}

/// The domain sizes of a scope. Throws InputError if they span too many tuples to write out.
inline std::vector<uint32_t> writable_sizes(const Model& model, std::span<const uint32_t> scope) {
  constexpr double kMostTuples = 2e6;
  std::vector<uint32_t> sizes;
  double space = 1;
  for (const uint32_t variable : scope) {
    space *= sizes.emplace_back(model.domain_size(variable));
  }
  if (space > kMostTuples) {
    throw InputError(fmt::format(
        "a constraint on {} variables would take {:.3g} tuples in this format; the limit is {}",
        scope.size(), space, kMostTuples));
  }
  return sizes;
}

/// The cost of every tuple, with the first column varying fastest.
inline std::vector<Cost> all_costs(const Relation& relation, std::span<const uint32_t> sizes) {
  size_t space = 1;
  for (const uint32_t size : sizes) {
    space *= size;
  }
  std::vector<Cost> costs(space, relation.default_cost);
  for (size_t index = 0; index < relation.size(); ++index) {
    const auto listed = relation.tuple(index);
    std::vector<uint32_t> choices;
    for (size_t column = 0; column < sizes.size(); ++column) {
      choices.push_back(listed[column] == Relation::kAny ? sizes[column] : 1);
    }
    for_each_tuple(choices, [&](const std::vector<uint32_t>& filled) {
      size_t place = 0;
      for (size_t column = sizes.size(); column-- > 0;) {
        place = place * sizes[column] +
                (listed[column] == Relation::kAny ? filled[column] : listed[column]);
      }
      costs[place] = relation.cost(index);
    });
  }
  return costs;
}

}  // namespace myrmex::core
