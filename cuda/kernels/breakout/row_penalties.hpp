// The penalties of linear rows and of longer nogoods. A row keeps its sum and the share that it has
// added to each cell's score, so that `refresh` can replace the share after any change.
#pragma once

#include "kernels/breakout/penalty_ledger.hpp"

namespace myrmex::core {

template <class Warp>
class RowPenalties : PenaltyLedger<Warp> {
  using Ledger = PenaltyLedger<Warp>;
  using Ledger::view_, Ledger::memory_, Ledger::mark_stale, Ledger::measure;

 public:
  MYRMEX_DEVICE explicit RowPenalties(const Ledger& ledger) : Ledger(ledger) {}

  MYRMEX_DEVICE void enter(uint32_t row) {
    Warp::once([&] { sum_row(row); });
    refresh(row);
  }

  MYRMEX_DEVICE void move(uint32_t old_cell, uint32_t cell) {
    shift_rows(old_cell, false);
    shift_rows(cell, true);
    refresh_rows_of(old_cell);
    refresh_rows_of(cell);
  }

  /// A lane takes a variable of the row. Each of its listed values gets the penalty that taking it
  /// would add, over that of taking a value that the row does not list.
  MYRMEX_DEVICE void refresh(uint32_t row) {
    const PenaltyRow record = view_.rows[row];
    const double sum = memory_.sums[row];
    const float weight = memory_.weights[row];
    const PenaltySlot* slots = view_.slots + record.first_slot;
    const auto refresh_slot = [&](uint32_t index) {
      const double without = sum - memory_.current[record.first_slot + index];
      const float unlisted = record.penalty_at(without);
      bool changed = false;
      for (uint32_t entry = slots[index].first_entry; entry < slots[index + 1].first_entry;
           ++entry) {
        const float share =
            weight * (record.penalty_at(without + view_.entries[entry].amount) - unlisted);
        changed |= share != memory_.shares[entry];
        memory_.scores[view_.entries[entry].cell] += share - memory_.shares[entry];
        memory_.shares[entry] = share;
      }
      return changed && memory_.is_stale[slots[index].variable] == 0;
    };
    Warp::once([&] { memory_.quiet[row] = is_slack(row); });
    for_each_where<Warp>(view_.rows[row + 1].first_slot - record.first_slot, refresh_slot,
                         [&](uint32_t index) { mark_stale(slots[index].variable); });
    Warp::sync();
    measure(row, record.soft, record.penalty_at(sum));
  }

 private:
  /// For one lane, as the order of the sum matters.
  MYRMEX_DEVICE void sum_row(uint32_t row) const {
    double sum = 0;
    for (uint32_t slot = view_.rows[row].first_slot; slot < view_.rows[row + 1].first_slot;
         ++slot) {
      const uint32_t variable = view_.slots[slot].variable;
      const uint32_t cell = view_.variables[variable].first_cell + memory_.values[variable];
      double current = 0;
      for (uint32_t entry = view_.slots[slot].first_entry;
           entry < view_.slots[slot + 1].first_entry; ++entry) {
        current = view_.entries[entry].cell == cell ? view_.entries[entry].amount : current;
        memory_.shares[entry] = 0;
      }
      memory_.current[slot] = current;
      sum += current;
    }
    memory_.sums[row] = sum;
    memory_.quiet[row] = 1;
  }

  MYRMEX_DEVICE void shift_rows(uint32_t cell, bool taken) const {
    const PenaltyUse* uses = view_.uses + view_.first_use[cell];
    Warp::for_each(view_.first_use[cell + 1] - view_.first_use[cell], [&](uint32_t index) {
      const PenaltyUse& use = uses[index];
      memory_.sums[use.row] += taken ? use.amount : -use.amount;
      memory_.current[use.slot] = taken ? use.amount : 0;
    });
  }

  /// No single move could violate it.
  [[nodiscard]] MYRMEX_DEVICE bool is_slack(uint32_t row) const {
    const PenaltyRow& record = view_.rows[row];
    const double sum = memory_.sums[row];
    return sum + record.reach <= record.upper && sum - record.reach >= record.lower;
  }

  MYRMEX_DEVICE void refresh_rows_of(uint32_t cell) {
    const PenaltyUse* uses = view_.uses + view_.first_use[cell];
    for_each_where<Warp>(
        view_.first_use[cell + 1] - view_.first_use[cell],
        [&](uint32_t index) {
          return memory_.quiet[uses[index].row] == 0 || !is_slack(uses[index].row);
        },
        [&](uint32_t index) { refresh(uses[index].row); });
  }
};

}  // namespace myrmex::core
