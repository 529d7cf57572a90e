#pragma once

#include <cstdint>

#include "support/assert.hpp"

namespace myrmex::core {

/// Says when to recompute from scratch what is kept incrementally: at every chance at first, and
/// then ever more seldom, so that a long search is hardly slowed. Never, without assertions.
class AuditSchedule {
 public:
  /// Counts a chance.
  bool is_due() {
    if constexpr (kChecked) {
      if (++chances_ >= next_) {
        next_ = chances_ + 1 + chances_ / kGapDivisor;
        return true;
      }
    }
    return false;
  }

 private:
  static constexpr uint64_t kGapDivisor = 16;  ///< About 200 audits in a million chances.

  uint64_t chances_ = 0;
  uint64_t next_ = 0;
};

}  // namespace myrmex::core
