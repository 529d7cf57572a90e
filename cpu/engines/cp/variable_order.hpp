#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "engines/cp/audit_schedule.hpp"
#include "support/assert.hpp"

namespace myrmex::core {

/// Finds the variable of highest urgency, in time that follows the number of changes since the
/// last search rather than the number of variables. It is a tree of maxima, 16 wide.
class VariableOrder {
 public:
  explicit VariableOrder(uint32_t variables);

  /// Urgencies start at 0, and are never negative.
  void set(uint32_t variable, float urgency) {
    MYRMEX_ASSERT(urgency >= 0);
    levels_[0].values[variable] = urgency;
    mark(1, variable / kFanOut);
  }

  struct Top {
    uint32_t variable;  ///< Of equals, the first.
    float urgency;
  };
  Top top();

 private:
  static constexpr uint32_t kFanOut = 16;  ///< A node's children are as large as a cache line.

  struct Level {
    std::vector<float> values;
    std::vector<uint8_t> is_stale;
    std::vector<uint32_t> stale;
  };

  void mark(size_t level, uint32_t node) {
    if (levels_[level].is_stale[node] == 0) {
      levels_[level].is_stale[node] = 1;
      levels_[level].stale.push_back(node);
    }
  }

  std::vector<Level> levels_;  ///< From the leaves up.
  AuditSchedule audits_;
};

}  // namespace myrmex::core
