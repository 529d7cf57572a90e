// The audit of a solution that a tree search has found.
#pragma once

#include "kernels/common/binary_audit.hpp"

namespace myrmex::core {

/// A generated view that has a clash table may have no arcs, so the table is read in their place.
template <class Warp>
MYRMEX_DEVICE void audit_solution(const BinaryView& view, const Value* values) {
  if (!view.shape.has_table()) {
    audit_score<Warp>(view, values, 0);
    return;
  }
  audit_values<Warp>(view, values);
  Warp::for_each(view.shape.edges, [&](uint32_t index) {
    const Edge edge = view.edges[index];
    const size_t row = view.first_value[edge.first] + values[edge.first];
    const std::byte* field =
        view.table + (row * view.shape.fields_per_row + edge.second) * view.shape.field_bytes;
    const uint32_t value = values[edge.second];
    const bool is_violated = (static_cast<uint32_t>(field[value / 8]) >> (value % 8) & 1U) != 0;
    MYRMEX_ASSERT(!is_violated);
  });
}

}  // namespace myrmex::core
