#pragma once

#include <map>

#include "engines/cp/audit_schedule.hpp"
#include "engines/cp/bit_domains.hpp"
#include "lowering/flat_model.hpp"

namespace myrmex::core {

/// A lower bound on the cost, by partial forward checking: once all but one variable of a soft
/// constraint are decided, its costs move onto the values of the last. Costs are whole numbers,
/// in units of 1 / `cost_scale`, without the model's constant.
class CostBound {
 public:
  static constexpr Cost kNoLimit = std::numeric_limits<Cost>::max();

  /// All must outlive it, and `cost_scale` must not be 0. Removes the values of infinite cost.
  CostBound(const FlatModel& flat, BitDomains& domains, StopPoller& poller);

  /// The variable's domain has changed, either way.
  void note_change(uint32_t variable) { stale_.push(variable); }
  /// The variable has one value left.
  void note_decided(uint32_t variable);
  /// In step with those of the domains.
  void save() { marks_.push_back(decided_.size()); }
  void restore();

  /// Removes the values that would take the bound beyond `most`. False if it is there already.
  /// No domain may be empty, and every change must have been noted.
  bool prune(Cost most);

  /// As of the last `prune`. It is proved, and is the cost itself once all variables are decided.
  [[nodiscard]] Cost lower_bound() const { return bound_; }
  [[nodiscard]] uint32_t cheapest_value(uint32_t variable) const;
  /// By how much the variable's dearest value exceeds its cheapest.
  [[nodiscard]] Cost spread(uint32_t variable) const {
    return highest_[variable] - least_[variable];
  }
  [[nodiscard]] uint32_t degree(uint32_t variable) const {
    return static_cast<uint32_t>(arcs_[variable].size() + nogoods_of_[variable].size());
  }

 private:
  static constexpr uint32_t kUndecided = ~0U;

  struct SoftArc {
    uint32_t neighbour;
    const Cost* rows;  ///< One for each own value, over the neighbour's values.
  };

  const Cost* soft_part(const CostMatrix& matrix, bool turned);
  [[nodiscard]] Cost scaled(Real cost) const;
  /// Moves the costs that deciding the variable releases; with sign -1, moves them back.
  void project(uint32_t variable, Cost sign);
  void project(const Nogood& nogood, Cost sign);
  [[nodiscard]] std::vector<Cost> costs_from_scratch() const;
  void audit() const;

  const FlatModel& flat_;
  BitDomains& domains_;
  StopPoller& poller_;
  std::vector<size_t> first_cost_;
  std::vector<Cost> costs_;
  std::vector<Cost> least_;
  std::vector<Cost> highest_;
  Cost bound_ = 0;
  VariableQueue stale_;
  std::vector<uint32_t> priced_;  ///< The variables that can have costs.

  std::map<std::pair<const CostMatrix*, bool>, std::vector<Cost>> soft_parts_;
  std::vector<std::vector<SoftArc>> arcs_;
  std::vector<std::vector<uint32_t>> nogoods_of_;
  std::vector<uint32_t> undecided_in_;  ///< Per nogood.
  std::vector<uint32_t> value_of_;
  std::vector<uint32_t> decided_;
  std::vector<size_t> marks_;
  AuditSchedule audits_;
};

}  // namespace myrmex::core
