#pragma once

#include "engines/cp/audit_schedule.hpp"
#include "engines/cp/bit_domains.hpp"
#include "lowering/flat_model.hpp"

namespace myrmex::core {

/// Removes the values that would put a row of whole numbers out of its bounds, whatever values the
/// other variables took.
class RowPropagator {
 public:
  /// The row must be `whole`, and the model must outlive it.
  RowPropagator(const FlatModel& flat, const FlatRow& row);

  /// False if the row cannot hold. No domain may be empty. It keeps no sums between calls, so
  /// there is nothing to undo. After a removal, another call may remove more.
  bool propagate(BitDomains& domains);

 private:
  struct Amount {
    uint32_t position;
    Cost amount;
  };

  /// Either a slope or amounts.
  struct Part {
    uint32_t variable;
    const Domain* domain;
    Cost slope;
    uint32_t first_amount;
    uint32_t end_amount;
    Cost least = 0;
    Cost most = 0;
  };

  bool propagate_parity(Cost lacking, BitDomains& domains) const;
  void measure(Part& part, const BitDomains& domains) const;
  void restrict(const Part& part, Cost least, Cost most, BitDomains& domains) const;
  void audit(const BitDomains& domains) const;

  const FlatRow* row_;
  std::vector<Part> parts_;
  std::vector<Amount> amounts_;
  Cost lower_;
  Cost upper_;
  AuditSchedule audits_;
};

}  // namespace myrmex::core
