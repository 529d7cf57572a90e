#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "engines/cp/audit_schedule.hpp"
#include "support/stop.hpp"

namespace myrmex::core {

/// "Column c has value v", as 2 c + v.
using Assumption = uint32_t;
/// Assumptions that no better solution meets all at once.
using Conflict = std::vector<Assumption>;
/// Is told of each conflict that is stored, whether given or derived.
struct ConflictObserver {
  std::function<void(const Conflict&)> on_conflict;
};

/// The conflicts of minimal-conflict search, and its current 0-1 point. Each conflict watches two
/// of its assumptions, so a flip looks at few of them. Between calls the point meets no stored
/// conflict. Derived conflicts follow from the given ones, so the empty one is a proof if those
/// are.
class ConflictStore {
 public:
  /// Beyond `most_assumptions` in all, the older half of the longer conflicts is forgotten.
  ConflictStore(std::vector<uint8_t> point, size_t most_assumptions, const Stop& stop);

  [[nodiscard]] const std::vector<uint8_t>& point() const { return point_; }

  /// Stores a conflict that the current point meets, and leaves it: by the first flip, in the
  /// conflict's order, that meets no stored conflict; failing that, by resolution. False if the
  /// empty conflict has been derived.
  bool learn_and_leave(const Conflict& conflict);
  /// Moves to the point, or one near it that meets no stored conflict. False as above.
  bool move_towards(const std::vector<uint8_t>& wanted);

  ConflictObserver observer;

 private:
  static constexpr uint8_t kOpen = 2;
  static constexpr uint32_t kNoReason = ~0U;

  [[nodiscard]] bool holds(Assumption assumption) const {
    return point_[assumption / 2] == assumption % 2;
  }
  [[nodiscard]] bool fails(Assumption assumption) const {
    return point_[assumption / 2] == 1 - assumption % 2;
  }
  uint32_t store(Conflict conflict);
  void forget_half();
  /// Visits the conflicts that watch an assumption which has just come true. Returns one that
  /// holds.
  std::optional<uint32_t> visit_watchers(Assumption assumption);
  bool try_flip(uint32_t column);
  void assume(Assumption assumption, uint32_t reason);
  void retract_to(size_t level);
  Conflict resolve(uint32_t conflict);
  void audit() const;

  std::vector<uint8_t> point_;
  size_t most_assumptions_;
  StopPoller poller_;
  std::vector<Conflict> conflicts_;
  size_t assumptions_ = 0;
  std::vector<std::vector<uint32_t>> watchers_;
  std::vector<uint8_t> pinned_;  ///< Columns whose value a conflict of one assumption decides.

  // While resolving, the point is built up one assumption at a time.
  std::vector<Assumption> trail_;
  std::vector<size_t> level_starts_;
  std::vector<uint32_t> levels_;
  std::vector<uint32_t> reasons_;
  std::vector<double> activity_;
  double bump_ = 1;

  AuditSchedule audits_;
};

}  // namespace myrmex::core
