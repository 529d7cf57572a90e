// The weighted penalty of every value of every variable, kept up to date move by move. Only
// differences between the values of one variable mean anything.
#pragma once

#include "kernels/index_set.hpp"
#include "model/penalty_view.hpp"

namespace myrmex::core {

struct PenaltyRegisters {
  double cost = 0;         ///< Of the soft constraints, without their weights.
  uint32_t violated = 0;   ///< Hard constraints.
  uint32_t costly = 0;     ///< Soft constraints that cost something.
  uint32_t improving = 0;  ///< Variables with a move that gains.
  uint32_t stale = 0;      ///< Variables whose gain must be worked out again.
};

struct PenaltyMemory {
  Value* values;
  float* scores;  ///< Per cell.
  float* gains;   ///< Per variable, of its best move.
  uint8_t* is_stale;
  uint32_t* stale;
  IndexSet improving;
  float* weights;   ///< Per constraint.
  float* measures;  ///< Per constraint, its penalty before weighting.
  IndexSet violated;
  IndexSet costly;
  double* sums;     ///< Per row.
  uint8_t* quiet;   ///< Per row: it adds nothing to any score.
  double* current;  ///< Per slot, the amount of its variable's value.
  float* shares;    ///< Per entry, what it adds to its cell's score.

  MYRMEX_INLINE PenaltyMemory(const PenaltyHeader& shape, Arena& hot, Arena& cold)
      : values(hot.take<Value>(shape.variables)),
        scores(hot.take<float>(shape.cells)),
        gains(hot.take<float>(shape.variables)),
        is_stale(hot.take<uint8_t>(shape.variables)),
        stale(hot.take<uint32_t>(shape.variables)),
        improving(hot, shape.variables),
        weights(cold.take<float>(shape.constraints())),
        measures(cold.take<float>(shape.constraints())),
        violated(cold, shape.constraints()),
        costly(cold, shape.constraints()),
        sums(cold.take<double>(shape.rows)),
        quiet(cold.take<uint8_t>(shape.rows)),
        current(cold.take<double>(shape.slots)),
        shares(cold.take<float>(shape.entries)) {}
};

template <class Warp>
class Penalties {
 public:
  MYRMEX_DEVICE Penalties(const PenaltyView& view, const PenaltyMemory& memory,
                          PenaltyRegisters& now)
      : view_(view), memory_(memory), now_(now) {}

  [[nodiscard]] MYRMEX_DEVICE bool is_soft(uint32_t constraint) const {
    return constraint < first_edge()    ? view_.rows[constraint].soft != 0
           : constraint < first_unary() ? view_.edges[constraint - first_edge()].soft != 0
                                        : true;
  }

  /// Forgets all scores. They return as each constraint is entered again.
  MYRMEX_DEVICE void clear() {
    now_ = {};
    now_.stale = view_.shape.variables;
    Warp::for_each(view_.shape.cells, [&](uint32_t cell) { memory_.scores[cell] = 0; });
    Warp::for_each(view_.shape.variables, [&](uint32_t variable) {
      memory_.gains[variable] = 0;
      memory_.is_stale[variable] = 1;
      memory_.stale[variable] = variable;
    });
  }

  MYRMEX_DEVICE void enter(uint32_t constraint, float weight) {
    Warp::once([&] {
      memory_.weights[constraint] = 0;
      memory_.measures[constraint] = 0;
      if (constraint < first_edge()) {
        sum_row(constraint);
      }
    });
    add_weight(constraint, weight);
    if (constraint >= first_unary()) {
      measure_unary(constraint - first_unary());
    } else if (constraint >= first_edge()) {
      const PenaltyEdge& edge = view_.edges[constraint - first_edge()];
      measure(constraint, edge.soft, matrix_row(edge, 0)[memory_.values[edge.ends[1]]]);
    }
  }

  MYRMEX_DEVICE void add_weight(uint32_t constraint, float amount) {
    Warp::once([&] { memory_.weights[constraint] += amount; });
    if (constraint < first_edge()) {
      refresh_row(constraint);
    } else if (constraint < first_unary()) {
      const PenaltyEdge& edge = view_.edges[constraint - first_edge()];
      for (uint32_t end = 0; end < 2; ++end) {
        const float* row = matrix_row(edge, end);
        add_to_scores(edge.ends[1 - end], amount,
                      [&](uint32_t base) { return Warp::load(row + base); });
      }
    } else {
      const uint32_t variable = constraint - first_unary();
      const PenaltyVariable& record = view_.variables[variable];
      Warp::for_each(record.stride, [&](uint32_t value) {
        memory_.scores[record.first_cell + value] +=
            amount * view_.unary[record.first_cell + value];
      });
      mark_stale(variable);
    }
  }

  MYRMEX_DEVICE void move(uint32_t variable, uint32_t value) {
    const uint32_t old_value = memory_.values[variable];
    const PenaltyVariable& record = view_.variables[variable];
    Warp::once([&] { memory_.values[variable] = static_cast<Value>(value); });
    mark_stale(variable);
    measure_unary(variable);
    for (uint32_t index = record.first_arc; index < view_.variables[variable + 1].first_arc;
         ++index) {
      const PenaltyArc& arc = view_.arcs[index];
      const size_t stride = view_.variables[arc.neighbour].stride;
      const float* before = view_.matrices + arc.matrix + old_value * stride;
      const float* after = view_.matrices + arc.matrix + value * stride;
      add_to_scores(arc.neighbour, memory_.weights[first_edge() + arc.edge], [&](uint32_t base) {
        return Warp::load(after + base) - Warp::load(before + base);
      });
      const uint32_t theirs = memory_.values[arc.neighbour];
      if (after[theirs] != before[theirs]) {
        measure(first_edge() + arc.edge, arc.soft, after[theirs]);
      }
    }
    shift_rows(record.first_cell + old_value, false);
    shift_rows(record.first_cell + value, true);
    refresh_rows_of(record.first_cell + old_value);
    refresh_rows_of(record.first_cell + value);
  }

  /// Brings the best moves of the stale variables up to date.
  MYRMEX_DEVICE void settle() {
    for (; now_.stale > 0; --now_.stale) {
      const uint32_t variable = memory_.stale[now_.stale - 1];
      const float now =
          memory_.scores[view_.variables[variable].first_cell + memory_.values[variable]];
      const float least = least_score(variable);
      // Rounding errors must not pass for gains.
      const float gain = now - least > 1e-5F * larger(least, -least) + 1e-7F ? now - least : 0;
      const bool was_improving = memory_.gains[variable] > 0;
      Warp::once([&] {
        memory_.gains[variable] = gain;
        memory_.is_stale[variable] = 0;
      });
      if (gain > 0 && !was_improving) {
        memory_.improving.insert<Warp>(variable, now_.improving);
      } else if (gain == 0 && was_improving) {
        memory_.improving.erase<Warp>(variable, now_.improving);
      }
    }
  }

  /// One of the values with the least score, drawn uniformly.
  MYRMEX_DEVICE uint32_t best_value(uint32_t variable, Random& random) const {
    const float* scores = memory_.scores + view_.variables[variable].first_cell;
    const float least = least_score(variable);
    uint32_t best = 0;
    uint32_t ties = 0;
    for_each_where<Warp>(
        view_.variables[variable].size, [&](uint32_t value) { return scores[value] == least; },
        [&](uint32_t value) { best = ++ties == 1 || random.below(ties) == 0 ? value : best; });
    return best;
  }

 private:
  using Floats = typename Warp::template Lanes<float>;

  [[nodiscard]] MYRMEX_DEVICE uint32_t first_edge() const { return view_.shape.rows; }
  [[nodiscard]] MYRMEX_DEVICE uint32_t first_unary() const {
    return view_.shape.rows + view_.shape.edges;
  }

  /// The costs of the other end's values, given this end's.
  [[nodiscard]] MYRMEX_DEVICE const float* matrix_row(const PenaltyEdge& edge, uint32_t end) const {
    return view_.matrices + edge.matrices[end] +
           size_t{memory_.values[edge.ends[end]]} * view_.variables[edge.ends[1 - end]].stride;
  }

  [[nodiscard]] MYRMEX_DEVICE float least_score(uint32_t variable) const {
    const PenaltyVariable& record = view_.variables[variable];
    const float* scores = memory_.scores + record.first_cell;
    if (record.stride < kLanes) {
      float least = scores[0];
      for (uint32_t value = 1; value < record.size; ++value) {
        least = smaller(least, scores[value]);
      }
      return least;
    }
    Floats least(__builtin_inff());
    Warp::for_each_block(
        record.size, [&](uint32_t base) { least = Warp::min(least, Warp::load(scores + base)); });
    return Warp::least(least);
  }

  template <class ChangeAt>
  MYRMEX_DEVICE void add_to_scores(uint32_t variable, float weight, const ChangeAt& change_at) {
    const PenaltyVariable& record = view_.variables[variable];
    float* scores = memory_.scores + record.first_cell;
    Warp::sync();
    Warp::for_each_block(record.size, [&](uint32_t base) {
      Warp::store(scores + base, Warp::load(scores + base) + Floats(weight) * change_at(base));
    });
    Warp::sync();
    mark_stale(variable);
  }

  MYRMEX_DEVICE void mark_stale(uint32_t variable) {
    if (memory_.is_stale[variable] == 0) {
      const uint32_t slot = now_.stale++;
      Warp::once([&] {
        memory_.is_stale[variable] = 1;
        memory_.stale[slot] = variable;
      });
    }
  }

  MYRMEX_DEVICE void measure_unary(uint32_t variable) {
    measure(first_unary() + variable, true,
            view_.unary[view_.variables[variable].first_cell + memory_.values[variable]]);
  }

  /// Records a constraint's new penalty.
  MYRMEX_DEVICE void measure(uint32_t constraint, bool soft, float penalty) {
    const float before = memory_.measures[constraint];
    if (penalty == before) {
      return;
    }
    Warp::once([&] { memory_.measures[constraint] = penalty; });
    if (soft) {
      now_.cost += static_cast<double>(penalty) - before;
      enlist(memory_.costly, now_.costly, constraint, before, penalty);
    } else {
      enlist(memory_.violated, now_.violated, constraint, before, penalty);
    }
  }

  MYRMEX_DEVICE static void enlist(const IndexSet& set, uint32_t& size, uint32_t constraint,
                                   float before, float after) {
    if (before == 0) {
      set.insert<Warp>(constraint, size);
    } else if (after == 0) {
      set.erase<Warp>(constraint, size);
    }
  }

  [[nodiscard]] MYRMEX_DEVICE static float penalty_at(const PenaltyRow& row, double sum) {
    const double excess = larger(sum - row.upper, row.lower - sum);
    return excess > 0 ? row.base + row.slope * static_cast<float>(excess) : 0;
  }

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
        [&](uint32_t index) { refresh_row(uses[index].row); });
  }

  /// A lane takes a variable of the row. Each of its listed values gets the penalty that taking it
  /// would add, over that of taking a value that the row does not list.
  MYRMEX_DEVICE void refresh_row(uint32_t row) {
    const PenaltyRow record = view_.rows[row];
    const double sum = memory_.sums[row];
    const float weight = memory_.weights[row];
    const PenaltySlot* slots = view_.slots + record.first_slot;
    const auto refresh_slot = [&](uint32_t index) {
      const double without = sum - memory_.current[record.first_slot + index];
      const float unlisted = penalty_at(record, without);
      bool changed = false;
      for (uint32_t entry = slots[index].first_entry; entry < slots[index + 1].first_entry;
           ++entry) {
        const float share =
            weight * (penalty_at(record, without + view_.entries[entry].amount) - unlisted);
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
    measure(row, record.soft, penalty_at(record, sum));
  }

  const PenaltyView& view_;
  const PenaltyMemory& memory_;
  PenaltyRegisters& now_;
};

}  // namespace myrmex::core
