// All that a walker knows of its place in the search tree.
#pragma once

#include "kernels/common/binary_view.hpp"
#include "kernels/common/walker.hpp"

namespace myrmex::core {

/// A decision that is in force. Its other branch, in which the value is refuted, is still open.
struct alignas(16) Level {
  uint32_t mark;  ///< Where the history stood before it.
  float share;    ///< Of the whole tree, the estimated part that its other branch has.
  uint16_t variable;
  uint8_t value;
  bool is_first_use;  ///< Of its value, which until then was as good as any other unused one.
};

struct TreeRegisters {
  uint32_t depth = 0;
  uint32_t floor = 0;    ///< The other branches of the levels below this are other walkers' work.
  uint32_t history = 0;  ///< Bytes of it.
  uint32_t trail_head = 0;  ///< Of ArcDomains.
  /// Values that are interchangeable, as colours are until a vertex has them.
  uint64_t unused = 0;
  uint64_t root_unused = 0;
  uint64_t failures = 0;  ///< Since the start.
  uint64_t next_review = 0;
  uint64_t interval = 0;  ///< Failures between the last review and the next.
  float share = 1;        ///< Of the whole tree, the estimated part below this node.
  float gain = 0;         ///< And the part that has been refuted since the last review.
  uint32_t last_variable = 0;
  uint32_t suspects = 0;
  bool has_failed = false;  ///< This node is done with, whatever its domains say.
  bool is_guided = false;
  bool chases_conflicts = false;
};

struct TreeMemory {
  /// For a variable that has had its domain narrowed, when there is no clash table.
  struct alignas(16) Change {
    uint64_t before;
    uint32_t variable;
  };

  Value* best;  ///< The solution. Until there is one, the values to try first.
  Level* levels;
  uint32_t* blame;     ///< Per variable, how often narrowing it has failed at once.
  uint16_t* suspects;  ///< The variables that have some.
  std::byte* history;  ///< What it takes to undo the levels.
  TreeRegisters* registers;
  std::byte* domains;  ///< A field for each variable, and singletons up to the end of a row.
  std::byte* revised;  ///< Each domain as it was when the neighbours were last revised from it.

  MYRMEX_INLINE static uint32_t row_bytes(const BinaryHeader& shape) {
    return shape.has_table() ? shape.fields_per_row * shape.field_bytes
                             : shape.padded_variables() * shape.bytes_for_a_domain();
  }

  /// With a table, a copy of the domains for each level. Without, a trail of changes.
  MYRMEX_INLINE static size_t history_bytes(const BinaryHeader& shape) {
    return shape.has_table() ? size_t{shape.variables} * row_bytes(shape)
                             : (shape.values + 2 * shape.variables) * sizeof(Change);
  }

  MYRMEX_INLINE TreeMemory(const BinaryHeader& shape, Arena& hot, Arena& cold)
      : best(cold.take<Value>(shape.variables)),
        levels(cold.take<Level>(shape.variables)),
        blame(cold.take<uint32_t>(shape.variables)),
        suspects(cold.take<uint16_t>(shape.variables)),
        history(cold.take<std::byte>(history_bytes(shape))),
        registers(hot.take<TreeRegisters>(1)),
        domains(hot.take<std::byte>(row_bytes(shape))),
        revised(hot.take<std::byte>(row_bytes(shape))) {}
};

}  // namespace myrmex::core
