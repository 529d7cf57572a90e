// The audit of a board whose variables all have values.
#pragma once

#include "kernels/common/binary_audit.hpp"
#include "kernels/focused/boards.hpp"

namespace myrmex::core {

/// Sums of these tell two lists of pairs apart, whatever their order, with no memory to sort in.
MYRMEX_DEVICE uint32_t hash_of_pair(uint32_t one, uint32_t other) {
  return static_cast<uint32_t>(
      Random(uint64_t{smaller(one, other)} << 32U | larger(one, other)).next());
}

template <class Warp, class Board>
MYRMEX_DEVICE void audit_board(const BinaryView& view, const Board& board, const Value* values,
                               uint32_t violated) {
  audit_score<Warp>(view, values, violated);
  const SumPair listed = Warp::sum_pairs(violated, [&](uint32_t index) {
    const Violation violation = board.violation(index);
    return SumPair{hash_of_pair(violation.older, violation.newer), 0};
  });
  const SumPair broken = Warp::sum_pairs(view.shape.variables, [&](uint32_t variable) {
    uint32_t hash = 0;
    for (uint32_t index = 0; index < view.degree(variable); ++index) {
      const Arc& arc = view.arcs_of(variable)[index];
      if (arc.neighbour < variable &&
          plain_arc_cost(view, arc, variable, values[variable], values) > 0) {
        hash += hash_of_pair(variable, arc.neighbour);
      }
    }
    return SumPair{hash, 0};
  });
  MYRMEX_ASSERT(listed.first == broken.first);
  if constexpr (Board::kScoresAreAtHand) {
    audit_clash_counts<Warp>(board.counts(), values);
  }
}

}  // namespace myrmex::core
