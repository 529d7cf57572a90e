// The weighted penalty of every value of every variable, kept up to date move by move. Only
// differences between the values of one variable mean anything.
#pragma once

#include "kernels/breakout/edge_penalties.hpp"
#include "kernels/breakout/pair_penalties.hpp"
#include "kernels/breakout/row_penalties.hpp"

namespace myrmex::core {

template <class Warp>
class Penalties : public PenaltyLedger<Warp> {
  using Ledger = PenaltyLedger<Warp>;
  using Ledger::view_, Ledger::memory_, Ledger::mark_stale, Ledger::measure;

 public:
  MYRMEX_DEVICE Penalties(const PenaltyView& view, const PenaltyMemory& memory,
                          PenaltyRegisters& now)
      : Ledger(view, memory, now) {}

  /// Enters one constraint, or a small one for each lane, and returns how many. Each gets the
  /// weight `weight_of(constraint, is_soft)`, which may read its former weight.
  template <class WeightOf>
  MYRMEX_DEVICE uint32_t enter(uint32_t first, const WeightOf& weight_of) {
    const PenaltyHeader& shape = view_.shape;
    const uint32_t count = smaller(shape.is_pair(first)           ? shape.first_edge() - first
                                   : first >= shape.first_unary() ? shape.constraints() - first
                                                                  : 1,
                                   kLanes);
    MYRMEX_ASSERT(first + count <= shape.constraints());
    Warp::for_each(count, [&](uint32_t index) {
      memory_.weights[first + index] = weight_of(first + index, view_.is_soft(first + index));
      memory_.measures[first + index] = 0;
    });
    if (first < shape.first_pair()) {
      rows().enter(first);
    } else if (first < shape.first_edge()) {
      pairs().enter(first, count);
    } else if (first < shape.first_unary()) {
      edges().enter(first, memory_.weights[first]);
    } else {
      enter_unary(first - shape.first_unary(), count);
    }
    return count;
  }

  /// Of different constraints, which all have a penalty.
  MYRMEX_DEVICE void add_weights(const uint32_t* constraints, uint32_t count, float amount) {
    const PenaltyHeader& shape = view_.shape;
    Warp::for_each(count, [&](uint32_t index) { memory_.weights[constraints[index]] += amount; });
    if (shape.pairs > 0) {
      pairs().add_to_ends(constraints, count, amount);
    }
    for_each_where<Warp>(
        count, [&](uint32_t index) { return !shape.is_pair(constraints[index]); },
        [&](uint32_t index) {
          const uint32_t constraint = constraints[index];
          if (constraint < shape.first_pair()) {
            rows().refresh(constraint);
          } else if (constraint < shape.first_unary()) {
            edges().add_to_ends(constraint, amount);
          } else {
            add_unary(constraint - shape.first_unary(), amount);
          }
        });
  }

  MYRMEX_DEVICE void move(uint32_t variable, uint32_t value) {
    MYRMEX_ASSERT(value < view_.variables[variable].size);
    const uint32_t old_value = memory_.values[variable];
    const uint32_t first_cell = view_.variables[variable].first_cell;
    Warp::once([&] { memory_.values[variable] = static_cast<Value>(value); });
    mark_stale(variable);
    measure_unary(variable);
    edges().move(variable, old_value, value);
    if (view_.shape.pairs > 0) {
      pairs().move(first_cell + old_value, first_cell + value);
    }
    rows().move(first_cell + old_value, first_cell + value);
  }

 private:
  [[nodiscard]] MYRMEX_DEVICE RowPenalties<Warp> rows() const { return RowPenalties<Warp>(*this); }
  [[nodiscard]] MYRMEX_DEVICE PairPenalties<Warp> pairs() const {
    return PairPenalties<Warp>(*this);
  }
  [[nodiscard]] MYRMEX_DEVICE EdgePenalties<Warp> edges() const {
    return EdgePenalties<Warp>(*this);
  }

  MYRMEX_DEVICE void enter_unary(uint32_t first, uint32_t count) {
    const auto add_costs = [&](uint32_t index) {
      const PenaltyVariable record = view_.variables[first + index];
      const float weight = memory_.weights[view_.shape.first_unary() + first + index];
      for (uint32_t cell = record.first_cell; cell < record.first_cell + record.stride; ++cell) {
        memory_.scores[cell] += weight * view_.unary[cell];
      }
      return view_.unary[record.first_cell + memory_.values[first + index]] != 0;
    };
    for_each_where<Warp>(count, add_costs, [&](uint32_t index) { measure_unary(first + index); });
    Warp::sync();
  }

  MYRMEX_DEVICE void add_unary(uint32_t variable, float amount) {
    const PenaltyVariable& record = view_.variables[variable];
    Warp::for_each(record.stride, [&](uint32_t value) {
      memory_.scores[record.first_cell + value] += amount * view_.unary[record.first_cell + value];
    });
    mark_stale(variable);
  }

  MYRMEX_DEVICE void measure_unary(uint32_t variable) {
    measure(view_.shape.first_unary() + variable, true,
            view_.unary[view_.variables[variable].first_cell + memory_.values[variable]]);
  }
};

}  // namespace myrmex::core
