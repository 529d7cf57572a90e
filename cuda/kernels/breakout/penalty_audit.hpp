// The audit of the penalties, once every constraint has been entered.
//
// Sums that are kept up to date gather rounding errors. Each is allowed the worst case: the most
// additions that it can have had, times the rounding of the most that it can have held. Weights
// only rise between two rebuilds, so the present ones bound the past. A sum that has met an
// infinite term no longer says anything, and passes.
#pragma once

#include "kernels/breakout/penalty_ledger.hpp"
#include "kernels/common/audit.hpp"

namespace myrmex::core {

template <class Warp>
class PenaltyAudit {
 public:
  /// `steps` have been made since the scores were rebuilt. Each added to a weight at most
  /// `most_pressed` times.
  MYRMEX_DEVICE PenaltyAudit(const PenaltyView& view, const PenaltyMemory& memory, uint64_t steps,
                             uint32_t most_pressed)
      : view_(view), memory_(memory), steps_(steps), most_pressed_(most_pressed) {}

  MYRMEX_DEVICE void run(const PenaltyRegisters& now) const {
    const PenaltyHeader& shape = view_.shape;
    Warp::for_each(shape.variables, [&](uint32_t variable) {
      MYRMEX_ASSERT(memory_.values[variable] < view_.variables[variable].size);
    });
    Warp::for_each(shape.rows, [&](uint32_t row) { audit_row(row); });
    Warp::for_each(shape.constraints(), [&](uint32_t constraint) {
      MYRMEX_ASSERT(is_same(memory_.measures[constraint], penalty_of(constraint)));
    });
    audit_set<Warp>(memory_.violated, now.violated, shape.constraints(), [&](uint32_t constraint) {
      return memory_.measures[constraint] != 0 && !view_.is_soft(constraint);
    });
    audit_set<Warp>(memory_.costly, now.costly, shape.constraints(), [&](uint32_t constraint) {
      return memory_.measures[constraint] != 0 && view_.is_soft(constraint);
    });
    audit_set<Warp>(memory_.improving, now.improving, shape.variables,
                    [&](uint32_t variable) { return memory_.gains[variable] > 0; });
    Warp::once([&] { audit_cost(now); });
    Warp::for_each(shape.variables, [&](uint32_t variable) {
      const uint32_t size = view_.variables[variable].size;
      for (uint32_t index = 0; index < smaller(size, kAuditedValues); ++index) {
        audit_score(variable, static_cast<uint32_t>((steps_ + index) % size));
      }
    });
  }

 private:
  /// Of each variable, in turn. All of them would cost the square of a large domain.
  static constexpr uint32_t kAuditedValues = 8;
  /// Eight roundings: an update rounds a weight, a difference, a product and a sum, and none of
  /// these is more than twice the bound.
  static constexpr double kFloatError = 0x1p-21;
  static constexpr double kDoubleError = 0x1p-50;
  /// Below this a float's rounding error stops shrinking.
  static constexpr double kLeastNormal = 0x1p-126;

  /// A sum worked out afresh.
  struct Total {
    double value = 0;
    double bound = kLeastNormal;
    double terms = 0;

    MYRMEX_DEVICE void add(double term, double most) {
      value += term;
      bound += most;
      ++terms;
    }
  };

  MYRMEX_DEVICE static bool is_finite(double number) { return number * 0 == 0; }
  MYRMEX_DEVICE static bool is_same(float a, float b) {
    return a == b || (!is_finite(a) && !is_finite(b));
  }

  /// A move updates each term at most twice.
  [[nodiscard]] MYRMEX_DEVICE bool is_near(double kept, const Total& total, double error) const {
    const double updates = static_cast<double>(steps_ + 1) * (2 * total.terms + most_pressed_);
    const double gap = larger(kept - total.value, total.value - kept);
    return !is_finite(gap) || !is_finite(total.bound) || gap <= updates * error * total.bound;
  }

  [[nodiscard]] MYRMEX_DEVICE uint32_t cell_of(uint32_t variable) const {
    return view_.variables[variable].first_cell + memory_.values[variable];
  }
  [[nodiscard]] MYRMEX_DEVICE bool is_taken(const PenaltyLink& link) const {
    return cell_of(link.variable) == link.cell;
  }

  /// A row's penalty jumps at its bounds, so it is taken at the kept sum, which has its own audit.
  [[nodiscard]] MYRMEX_DEVICE float penalty_of(uint32_t constraint) const {
    const PenaltyHeader& shape = view_.shape;
    if (constraint < shape.first_pair()) {
      return view_.rows[constraint].penalty_at(memory_.sums[constraint]);
    }
    if (constraint < shape.first_edge()) {
      const PenaltyLink* ends = view_.ends_of(constraint);
      return is_taken(ends[0]) && is_taken(ends[1]) ? ends[0].penalty() : 0;
    }
    if (constraint < shape.first_unary()) {
      const PenaltyEdge& edge = view_.edge_of(constraint);
      const size_t stride = view_.variables[edge.ends[1]].stride;
      return view_.matrices[edge.matrices[0] + memory_.values[edge.ends[0]] * stride +
                            memory_.values[edge.ends[1]]];
    }
    return view_.unary[cell_of(constraint - shape.first_unary())];
  }

  MYRMEX_DEVICE void audit_row(uint32_t row) const {
    const PenaltyRow& record = view_.rows[row];
    Total sum;
    for (uint32_t slot = record.first_slot; slot < view_.rows[row + 1].first_slot; ++slot) {
      const double without = memory_.sums[row] - memory_.current[slot];
      double amount = 0;
      for (uint32_t index = view_.slots[slot].first_entry;
           index < view_.slots[slot + 1].first_entry; ++index) {
        const PenaltyEntry& entry = view_.entries[index];
        amount = entry.cell == cell_of(view_.slots[slot].variable) ? entry.amount : amount;
        const float share = memory_.weights[row] * (record.penalty_at(without + entry.amount) -
                                                    record.penalty_at(without));
        MYRMEX_ASSERT(memory_.quiet[row] != 0 || is_same(memory_.shares[index], share));
      }
      MYRMEX_ASSERT(memory_.current[slot] == amount);
      sum.add(amount, record.reach);
    }
    MYRMEX_ASSERT(is_near(memory_.sums[row], sum, kDoubleError));
  }

  MYRMEX_DEVICE static double largest_finite(const float* costs, size_t count) {
    float largest = 0;
    for (size_t index = 0; index < count; ++index) {
      largest = is_finite(costs[index]) ? larger(largest, costs[index]) : largest;
    }
    return largest;
  }

  /// For one lane, as the Warp cannot add doubles up.
  MYRMEX_DEVICE void audit_cost(const PenaltyRegisters& now) const {
    const PenaltyHeader& shape = view_.shape;
    const double dearest = larger(largest_finite(view_.matrices, shape.matrix_cells),
                                  largest_finite(view_.unary, shape.cells));
    Total cost;
    for (uint32_t constraint = 0; constraint < shape.constraints(); ++constraint) {
      if (view_.is_soft(constraint)) {
        cost.add(memory_.measures[constraint],
                 constraint < shape.first_pair()   ? view_.rows[constraint].base
                 : constraint < shape.first_edge() ? view_.ends_of(constraint)->cost
                                                   : dearest);
      }
    }
    MYRMEX_ASSERT(is_near(now.cost, cost, kDoubleError));
  }

  MYRMEX_DEVICE void audit_score(uint32_t variable, uint32_t value) const {
    const PenaltyHeader& shape = view_.shape;
    const uint32_t cell = view_.variables[variable].first_cell + value;
    Total score;
    const auto add = [&](uint32_t constraint, double penalty, double most) {
      score.add(memory_.weights[constraint] * penalty, memory_.weights[constraint] * most);
    };
    add(shape.first_unary() + variable, view_.unary[cell], view_.unary[cell]);
    for (uint32_t index = view_.variables[variable].first_arc;
         index < view_.variables[variable + 1].first_arc; ++index) {
      const PenaltyArc& arc = view_.arcs[index];
      const PenaltyVariable& neighbour = view_.variables[arc.neighbour];
      const float* costs = view_.matrices + arc.matrix + size_t{value} * neighbour.stride;
      add(shape.first_edge() + arc.edge, costs[memory_.values[arc.neighbour]],
          largest_finite(costs, neighbour.size));
    }
    if (shape.pairs > 0) {
      for (uint32_t index = view_.first_link[cell]; index < view_.first_link[cell + 1]; ++index) {
        const PenaltyLink& link = view_.links[index];
        add(link.constraint, is_taken(link) ? link.penalty() : 0, link.penalty());
      }
    }
    for (uint32_t index = view_.first_use[cell]; index < view_.first_use[cell + 1]; ++index) {
      add_share(view_.uses[index], cell, score);
    }
    MYRMEX_ASSERT(is_near(memory_.scores[cell], score, kFloatError));
  }

  MYRMEX_DEVICE void add_share(const PenaltyUse& use, uint32_t cell, Total& score) const {
    const PenaltyRow& row = view_.rows[use.row];
    const double furthest = row.reach * (view_.rows[use.row + 1].first_slot - row.first_slot + 1);
    const double most =
        larger(larger(row.base, row.penalty_at(furthest)), row.penalty_at(-furthest));
    for (uint32_t entry = view_.slots[use.slot].first_entry;
         entry < view_.slots[use.slot + 1].first_entry; ++entry) {
      if (view_.entries[entry].cell == cell) {
        score.add(memory_.shares[entry], memory_.weights[use.row] * most);
      }
    }
  }

  const PenaltyView& view_;
  const PenaltyMemory& memory_;
  uint64_t steps_;
  uint32_t most_pressed_;
};

}  // namespace myrmex::core
