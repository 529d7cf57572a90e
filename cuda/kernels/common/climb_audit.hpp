// The audit of a hill climb that has placed all its variables.
#pragma once

#include "kernels/common/binary_audit.hpp"
#include "kernels/common/climb.hpp"

namespace myrmex::core {

template <class Warp, class Scorer>
MYRMEX_DEVICE void audit_climb(const Scorer& scorer, const ClimbMemory& memory,
                               const ClimbRegisters& now) {
  const BinaryView& view = scorer.view();
  audit_score<Warp>(view, memory.values, now.score);
  Warp::for_each(view.shape.variables, [&](uint32_t variable) {
    const uint32_t value = memory.values[variable];
    const uint32_t clashes = plain_clashes(view, variable, value, memory.values) +
                             (plain_own_cost(view, variable, value) > 0 ? 1 : 0);
    MYRMEX_ASSERT(memory.clashes[variable] == clashes);
  });
  audit_set<Warp>(memory.conflicted, now.conflicted, view.shape.variables,
                  [&](uint32_t variable) { return memory.clashes[variable] > 0; });
  if constexpr (Scorer::kFollowsMoves) {
    audit_clash_counts<Warp>(scorer, memory.values);
  }
}

}  // namespace myrmex::core
