// The books that every kind of constraint writes to: which constraints have a penalty, and which
// variables can gain by a move.
#pragma once

#include "kernels/breakout/penalty_view.hpp"
#include "kernels/common/index_set.hpp"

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
class PenaltyLedger {
 public:
  MYRMEX_DEVICE PenaltyLedger(const PenaltyView& view, const PenaltyMemory& memory,
                              PenaltyRegisters& now)
      : view_(view), memory_(memory), now_(now) {}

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

  /// Brings the best moves of the stale variables up to date.
  MYRMEX_DEVICE void settle() {
    for (; now_.stale > 0; --now_.stale) {
      const uint32_t variable = memory_.stale[now_.stale - 1];
      const float gain = gain_of(variable, least_score(variable));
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

 protected:
  using Floats = typename Warp::template Lanes<float>;

  MYRMEX_DEVICE void mark_stale(uint32_t variable) {
    if (memory_.is_stale[variable] == 0) {
      MYRMEX_ASSERT(now_.stale < view_.shape.variables);
      const uint32_t slot = now_.stale++;
      Warp::once([&] {
        memory_.is_stale[variable] = 1;
        memory_.stale[slot] = variable;
      });
    }
  }

  /// For one lane. Most changes to a variable's scores leave it without a gain, as it was before.
  [[nodiscard]] MYRMEX_DEVICE bool must_be_marked(uint32_t variable) const {
    const PenaltyVariable& record = view_.variables[variable];
    return record.stride >= kLanes ||
           gain_of(variable, least_of_few(record)) != memory_.gains[variable];
  }

  /// Records a constraint's new penalty.
  MYRMEX_DEVICE void measure(uint32_t constraint, bool soft, float penalty) {
    MYRMEX_ASSERT(constraint < view_.shape.constraints() && soft == view_.is_soft(constraint));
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

  const PenaltyView& view_;
  const PenaltyMemory& memory_;
  PenaltyRegisters& now_;

 private:
  /// Rounding errors must not pass for gains, so a gain has to exceed this share of the score,
  /// about a hundred roundings of a float, and this amount. Larger values would hide real gains.
  static constexpr float kRelativeNoise = 1e-5F;
  static constexpr float kAbsoluteNoise = 1e-7F;

  [[nodiscard]] MYRMEX_DEVICE float gain_of(uint32_t variable, float least) const {
    const float now =
        memory_.scores[view_.variables[variable].first_cell + memory_.values[variable]];
    return now - least > kRelativeNoise * larger(least, -least) + kAbsoluteNoise ? now - least : 0;
  }

  [[nodiscard]] MYRMEX_DEVICE float least_of_few(const PenaltyVariable& record) const {
    const float* scores = memory_.scores + record.first_cell;
    float least = scores[0];
    for (uint32_t value = 1; value < record.size; ++value) {
      least = smaller(least, scores[value]);
    }
    return least;
  }

  [[nodiscard]] MYRMEX_DEVICE float least_score(uint32_t variable) const {
    const PenaltyVariable& record = view_.variables[variable];
    if (record.stride < kLanes) {
      return least_of_few(record);
    }
    const float* scores = memory_.scores + record.first_cell;
    Floats least(__builtin_inff());
    Warp::for_each_block(
        record.size, [&](uint32_t base) { least = Warp::min(least, Warp::load(scores + base)); });
    return Warp::least(least);
  }

  MYRMEX_DEVICE static void enlist(const IndexSet& set, uint32_t& size, uint32_t constraint,
                                   float before, float after) {
    if (before == 0) {
      set.insert<Warp>(constraint, size);
    } else if (after == 0) {
      set.erase<Warp>(constraint, size);
    }
  }
};

}  // namespace myrmex::core
