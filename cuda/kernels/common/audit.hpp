// An audit works out from scratch what a kernel keeps up to date, and asserts that the two agree.
// It is called by the whole warp, under `if constexpr (kChecked)`. It writes nothing, draws nothing
// and burns no fuel, so a checked build takes the same path as any other.
#pragma once

#include "kernels/common/field_mask.hpp"
#include "kernels/common/index_set.hpp"

namespace myrmex::core {

/// Whether to audit after a turn that began at `steps_before`, if an audit costs about as much as
/// `cost` steps. Auditing every turn would use up the slice of a large problem, which would make
/// the turns shorter still. So it is due at an answer, at powers of two, and at intervals.
MYRMEX_DEVICE bool is_audit_due(uint64_t steps_before, const Progress& progress, uint64_t cost) {
  constexpr uint64_t kWorkPerAudit = 8;  // More lets a fault go unseen for longer.
  const uint64_t interval = kWorkPerAudit * (cost + 1);
  return progress.is_settled() || (steps_before ^ progress.steps) > steps_before ||
         steps_before / interval != progress.steps / interval;
}

/// The set holds just those of the first `items` integers for which `belongs` is true.
template <class Warp, class Belongs>
MYRMEX_DEVICE void audit_set(const IndexSet& set, uint32_t size, uint32_t items,
                             const Belongs& belongs) {
  const SumPair found = Warp::sum_pairs(items, [&](uint32_t item) {
    if (!belongs(item)) {
      return SumPair{0, 0};
    }
    const uint32_t slot = set.slot_of[item];
    return SumPair{1, slot < size && set.members[slot] == item ? 1U : 0U};
  });
  const uint32_t belonging = found.first;
  const uint32_t listed = found.second;
  MYRMEX_ASSERT(belonging == size);
  MYRMEX_ASSERT(listed == size);
}

}  // namespace myrmex::core
