#pragma once

#include "engines/cp/audit_schedule.hpp"
#include "engines/cp/cost_bound.hpp"
#include "engines/cp/network.hpp"
#include "engines/cp/row_propagator.hpp"
#include "engines/cp/variable_order.hpp"

namespace myrmex::core {

/// Propagates hard matrices, nogoods and rows, and keeps the cost below a ceiling. It decides every
/// variable, so it meets every solution.
class GeneralNetwork final : public Network {
 public:
  /// `why_not_exact` must have no objection to the model, which must outlive it.
  GeneralNetwork(const FlatModel& flat, const Stop& stop);

  /// From now on, only solutions that cost less than this.
  void set_cutoff(Real cutoff);
  /// Of the solutions that the current domains leave, after a propagation that succeeded.
  [[nodiscard]] Real lower_bound() const;
  [[nodiscard]] const BitDomains& domains() const { return domains_; }
  /// Saves the state, and assigns many variables before propagating. `undo` takes it back.
  bool fix(std::span<const Pair> pairs);

  bool make_consistent() override;
  std::optional<Decision> choose(const Assignment& preferred) override;
  bool decide(const Decision& decision) override;
  void undo() override;
  bool refute(const Decision& decision) override;
  [[nodiscard]] Assignment solution() const override { return domains_.first_values(); }

 private:
  struct HardArc {
    uint32_t neighbour;
    const uint32_t* rows;  ///< For each own value, the neighbour's values that clash with it.
  };

  /// A hard nogood, with two literals that were not yet true when it was last looked at.
  struct Clause {
    const Nogood* nogood;
    Literal watched[2];
  };

  const uint32_t* clash_rows(const CostMatrix& matrix, bool turned);
  [[nodiscard]] bool is_true(const Literal& literal) const;
  void note_new_sizes();
  bool propagate_variable(uint32_t variable);
  bool propagate_clause(Clause& clause);
  bool propagate_row(uint32_t row);
  void blame(uint32_t variable, float amount = 1);
  void audit() const;

  const FlatModel& flat_;
  StopPoller poller_;
  BitDomains domains_;
  CostBound costs_;
  Cost most_cost_ = CostBound::kNoLimit;
  bool contradictory_;
  VariableOrder order_;
  std::vector<float> weights_;
  uint32_t last_decided_ = 0;

  std::map<std::pair<const CostMatrix*, bool>, std::vector<uint32_t>> clash_rows_;
  std::vector<std::vector<HardArc>> arcs_;
  std::vector<Clause> clauses_;
  std::vector<std::vector<uint32_t>> clauses_of_;
  std::vector<RowPropagator> rows_;
  std::vector<std::vector<uint32_t>> rows_of_;
  VariableQueue pending_rows_;
  std::vector<uint32_t> remaining_;
  AuditSchedule audits_;
};

}  // namespace myrmex::core
