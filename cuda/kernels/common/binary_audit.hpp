// Audits of a complete assignment to a binary view. They read the arcs, one bit or cost at a time,
// and share no code with the scorers.
#pragma once

#include "kernels/common/audit.hpp"
#include "kernels/common/binary_view.hpp"

namespace myrmex::core {

MYRMEX_DEVICE uint32_t plain_own_cost(const BinaryView& view, uint32_t variable, uint32_t value) {
  return view.shape.weighted() ? view.rows[view.first_value[variable] + value] : 0;
}

/// If the arc's owner had this value.
MYRMEX_DEVICE uint32_t plain_arc_cost(const BinaryView& view, const Arc& arc, uint32_t owner,
                                      uint32_t value, const Value* values) {
  const size_t row = values[arc.neighbour];
  if (view.shape.weighted()) {
    return view.rows[arc.rows + row * view.domain_size(owner) + value];
  }
  return test_bit(view.rows + arc.rows + row * view.words(owner), value) ? 1 : 0;
}

/// The arcs that would cost something if the variable had this value.
MYRMEX_DEVICE uint32_t plain_clashes(const BinaryView& view, uint32_t variable, uint32_t value,
                                     const Value* values) {
  uint32_t clashes = 0;
  for (uint32_t index = 0; index < view.degree(variable); ++index) {
    clashes +=
        plain_arc_cost(view, view.arcs_of(variable)[index], variable, value, values) > 0 ? 1 : 0;
  }
  return clashes;
}

template <class Warp>
MYRMEX_DEVICE void audit_values(const BinaryView& view, const Value* values) {
  Warp::for_each(view.shape.variables, [&](uint32_t variable) {
    MYRMEX_ASSERT(values[variable] < view.domain_size(variable));
  });
}

/// The values are in their domains, and have this score. The lanes add modulo 2^32.
template <class Warp>
MYRMEX_DEVICE void audit_score(const BinaryView& view, const Value* values, uint64_t score) {
  audit_values<Warp>(view, values);
  const SumPair recomputed = Warp::sum_pairs(view.shape.variables, [&](uint32_t variable) {
    uint32_t cost = plain_own_cost(view, variable, values[variable]);
    for (uint32_t index = 0; index < view.degree(variable); ++index) {
      if (const Arc& arc = view.arcs_of(variable)[index]; arc.neighbour < variable) {
        cost += plain_arc_cost(view, arc, variable, values[variable], values);
      }
    }
    return SumPair{cost, 0};
  });
  MYRMEX_ASSERT(recomputed.first == static_cast<uint32_t>(score));
}

/// Of a ClashCounts.
template <class Warp, class Counts>
MYRMEX_DEVICE void audit_clash_counts(const Counts& counts, const Value* values) {
  const BinaryView& view = counts.view();
  Warp::for_each(view.shape.variables, [&](uint32_t variable) {
    const uint32_t size = view.domain_size(variable);
    MYRMEX_ASSERT(counts.other_values(variable) == (low_bits(size) ^ 1U << values[variable]));
    for (uint32_t value = 0; value < size; ++value) {
      MYRMEX_ASSERT(counts.count(variable, value) == plain_clashes(view, variable, value, values));
    }
  });
}

}  // namespace myrmex::core
