// The penalties of nogoods of two cells. A lane is a link, so small domains idle no lanes.
#pragma once

#include "kernels/breakout/penalty_ledger.hpp"

namespace myrmex::core {

template <class Warp>
class PairPenalties : PenaltyLedger<Warp> {
  using Ledger = PenaltyLedger<Warp>;
  using Ledger::view_, Ledger::memory_, Ledger::mark_stale, Ledger::must_be_marked, Ledger::measure;

 public:
  MYRMEX_DEVICE explicit PairPenalties(const Ledger& ledger) : Ledger(ledger) {}

  /// They must have their weights, and all variables be stale.
  MYRMEX_DEVICE void enter(uint32_t first, uint32_t count) {
    const PenaltyLink* ends = view_.ends_of(first);
    Warp::add_in_order(memory_.scores, 2 * count, [&](uint32_t index) {
      return Addend{ends[index].cell, is_taken(ends[index ^ 1U]) ? weighted(ends[index]) : 0};
    });
    for_each_where<Warp>(
        count,
        [&](uint32_t pair) { return both(is_taken(ends[2 * pair]), is_taken(ends[2 * pair + 1])); },
        [&](uint32_t pair) { measure_pair(ends[2 * pair], true); });
  }

  /// Adds to the scores of the pairs among these constraints, which must all have a penalty.
  MYRMEX_DEVICE void add_to_ends(const uint32_t* constraints, uint32_t count, float amount) {
    const auto end_at = [&](uint32_t index) {
      const uint32_t constraint = constraints[index / 2];
      return view_.shape.is_pair(constraint) ? view_.ends_of(constraint) + index % 2 : nullptr;
    };
    Warp::add_in_order(memory_.scores, 2 * count, [&](uint32_t index) {
      const PenaltyLink* end = end_at(index);
      return end != nullptr ? Addend{end->cell, amount * end->penalty()} : Addend{0, 0};
    });
    for_each_where<Warp>(
        2 * count,
        [&](uint32_t index) {
          const PenaltyLink* end = end_at(index);
          return end != nullptr && must_be_marked(end->variable);
        },
        [&](uint32_t index) { mark_stale(end_at(index)->variable); });
  }

  MYRMEX_DEVICE void move(uint32_t old_cell, uint32_t cell) {
    MYRMEX_ASSERT(view_.shape.pairs > 0);
    const uint32_t left = view_.first_link[old_cell];
    const uint32_t leaving = view_.first_link[old_cell + 1] - left;
    const uint32_t joined = view_.first_link[cell] - leaving;
    const uint32_t count = view_.first_link[cell + 1] - joined;
    // The links of the old cell, and then those of the new.
    const auto link_at = [&](uint32_t index) -> const PenaltyLink& {
      return view_.links[pick(index < leaving, left, joined) + index];
    };
    Warp::add_in_order(memory_.scores, count, [&](uint32_t index) {
      const PenaltyLink& link = link_at(index);
      const auto sign = static_cast<float>(index < leaving ? -1 : 1);
      return Addend{link.cell, sign * weighted(link)};
    });
    for_each_where<Warp>(
        count,
        [&](uint32_t index) {
          const PenaltyLink& link = link_at(index);
          return either(is_taken(link), must_be_marked(link.variable));
        },
        [&](uint32_t index) {
          const PenaltyLink& link = link_at(index);
          mark_stale(link.variable);
          if (is_taken(link)) {
            measure_pair(link, index >= leaving);
          }
        });
  }

 private:
  [[nodiscard]] MYRMEX_DEVICE bool is_taken(const PenaltyLink& link) const {
    return view_.variables[link.variable].first_cell + memory_.values[link.variable] == link.cell;
  }

  [[nodiscard]] MYRMEX_DEVICE float weighted(const PenaltyLink& link) const {
    return memory_.weights[link.constraint] * link.penalty();
  }

  MYRMEX_DEVICE void measure_pair(const PenaltyLink& link, bool both_taken) {
    measure(link.constraint, link.is_soft(), both_taken ? link.penalty() : 0);
  }
};

}  // namespace myrmex::core
