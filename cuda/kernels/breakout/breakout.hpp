// Min-conflicts on the general model, with constraint weights that rise at local minima.
// See docs/methods/breakout.md.
#pragma once

#include "kernels/breakout/penalties.hpp"
#include "kernels/breakout/penalty_audit.hpp"
#include "kernels/common/best_keeper.hpp"
#include "kernels/common/range.hpp"

namespace myrmex::core {

struct Breakout {
  static constexpr uint64_t kStream = 4;

  enum Counter : uint32_t { kLocalMinima, kDecays };

  struct Parameters {
    /// Drawn anew for each episode.
    Range period;     ///< Local minima between two decays of the weights.
    Range memory;     ///< The share of its gained weight that a constraint keeps in a decay.
    Range soft_step;  ///< By how much a soft constraint's weight rises, relative to its first.
    /// Periods without a gain, after which a new episode starts from the best assignment.
    uint32_t patience = 0;
  };

  struct Registers {
    PenaltyRegisters penalties;
    uint32_t entered = 0;  ///< Constraints that the scores hold so far. Search needs them all.
    uint32_t changes = BestKeeper::kAllChanged;
    uint32_t minima = 0;
    uint32_t feasible_minima = 0;
    uint32_t period = 0;
    uint32_t idle_periods = 0;
    float memory = 0;
    float soft_step = 0;
    /// The weight of the objective, in this period and in the one before.
    float objective_weight = 0;
    float former_objective_weight = 0;
    float kept = 0;  ///< The `memory` with which this period began.
    uint32_t episodes = 0;
  };

  struct Memory {
    BestKeeper keeper;
    Registers* registers;
    PenaltyMemory penalties;
    uint64_t* period_start;  ///< In steps. Only the audit needs it, so it takes no register.

    MYRMEX_INLINE Memory(const std::byte* problem, const Parameters& /*parameters*/, Arena& hot,
                         Arena& cold)
        : keeper(cold, PenaltyView(problem).shape.variables),
          registers(hot.take<Registers>(1)),
          penalties(PenaltyView(problem).shape, hot, cold),
          period_start(cold.take<uint64_t>(kChecked ? 1 : 0)) {}
  };

  template <class Warp>
  class Walk {
   public:
    MYRMEX_DEVICE Walk(const Parameters& parameters, Turn& turn)
        : parameters_(parameters),
          turn_(turn),
          view_(turn.problem),
          memory_(turn.problem, parameters, turn.hot, turn.cold),
          state_(memory_.penalties),
          now_(turn.resume(memory_.registers)) {}

    MYRMEX_DEVICE void run() {
      [[maybe_unused]] const uint64_t steps_before = turn_.progress.steps;
      if (!turn_.progress.started) {
        start_at_cheapest_values();
        now_.objective_weight = neutral_objective_weight();
        begin_episode();
      }
      while (turn_.burn_fuel()) {
        if (now_.entered < view_.shape.constraints()) {
          now_.entered += enter(now_.entered);
          continue;
        }
        record_if_best();
        if (turn_.solved() || turn_.progress.steps >= turn_.step_limit) {
          break;
        }
        ++turn_.progress.steps;
        penalties().settle();
        now_.penalties.improving > 0 ? descend() : break_out();
      }
      Warp::once([&] { *memory_.registers = now_; });
      if constexpr (kChecked) {
        if (now_.entered == view_.shape.constraints() &&
            is_audit_due(steps_before, turn_.progress, view_.shape.cells)) {
          const uint64_t steps = turn_.progress.steps - *memory_.period_start;
          PenaltyAudit<Warp>(view_, state_, steps, kMostPressed).run(now_.penalties);
        }
      }
    }

   private:
    /// Candidates for a move. More make the descent steeper, and a step dearer.
    static constexpr uint32_t kSamples = 16;
    /// Violated constraints that a local minimum makes heavier. It bounds the work of a step.
    static constexpr uint32_t kMostPressed = 64;
    /// Rebuilding the scores takes about a move per variable, which a period has to pay for.
    static constexpr uint32_t kVariablesPerMinimum = 4;
    /// The objective's weight falls after a period without a feasible minimum, and rises if more
    /// than one minimum in `kMinimaPerFeasible` was feasible. Factors further from 1 find the edge
    /// of the feasible region sooner, and overshoot it more.
    static constexpr float kObjectiveFall = 0.6F;
    static constexpr float kObjectiveRise = 1.4F;
    static constexpr uint32_t kMinimaPerFeasible = 4;
    /// Times the neutral weight. They bound the periods that it takes to come back from an extreme.
    static constexpr float kLeastObjectiveWeight = 1e-4F;
    static constexpr float kMostObjectiveWeight = 1e2F;
    /// A unary cost above this is the infinity of a forbidden value.
    static constexpr float kLargestCost = 1e38F;
    /// The running cost is rounded, and must not pass for 0 while a soft constraint costs
    /// something.
    static constexpr double kLeastCost = 1e-30;

    MYRMEX_DEVICE Penalties<Warp> penalties() { return {view_, state_, now_.penalties}; }

    /// At which a typical cost weighs as much as a violation.
    [[nodiscard]] MYRMEX_DEVICE float neutral_objective_weight() const {
      return view_.shape.typical_cost > 0 ? 1 / view_.shape.typical_cost : 1;
    }

    MYRMEX_DEVICE void start_at_cheapest_values() {
      const Random random(turn_.random.next());
      Warp::for_each(view_.shape.variables, [&](uint32_t variable) {
        const PenaltyVariable& record = view_.variables[variable];
        uint32_t value = random.fork(variable).below(record.size);
        while (view_.unary[record.first_cell + value] != 0) {
          value = value + 1 == record.size ? 0 : value + 1;
        }
        state_.values[variable] = static_cast<Value>(value);
      });
    }

    MYRMEX_DEVICE void begin_episode() {
      const uint32_t variables = view_.shape.variables;
      if (turn_.take_guide<Warp>(state_.values, variables)) {
        leave_forbidden_values();
      } else if (++now_.episodes % 2 == 0 && view_.shape.typical_cost > 0) {
        Warp::for_each(variables, [&](uint32_t variable) {
          state_.values[variable] = memory_.keeper.best[variable];
        });
      }
      now_.changes = BestKeeper::kAllChanged;
      now_.period = larger(static_cast<uint32_t>(parameters_.period.draw(turn_.random)),
                           variables / kVariablesPerMinimum);
      now_.memory = parameters_.memory.draw(turn_.random);
      now_.soft_step = parameters_.soft_step.draw(turn_.random);
      now_.idle_periods = 0;
      begin_period(0);
    }

    MYRMEX_DEVICE void leave_forbidden_values() {
      Warp::for_each(view_.shape.variables, [&](uint32_t variable) {
        const PenaltyVariable& record = view_.variables[variable];
        while (view_.unary[record.first_cell + state_.values[variable]] > kLargestCost) {
          state_.values[variable] = static_cast<Value>((state_.values[variable] + 1) % record.size);
        }
      });
    }

    /// The scores are rebuilt with decayed weights, which also clears their rounding errors.
    MYRMEX_DEVICE void begin_period(float kept) {
      now_.kept = kept;
      now_.entered = 0;
      now_.minima = 0;
      now_.feasible_minima = 0;
      penalties().clear();
      if constexpr (kChecked) {
        Warp::once([&] { *memory_.period_start = turn_.progress.steps; });
      }
    }

    MYRMEX_DEVICE uint32_t enter(uint32_t first) {
      return penalties().enter(first, [&](uint32_t constraint, bool soft) {
        float relative = 1;
        if (now_.kept > 0) {
          const float unit = soft ? now_.former_objective_weight : 1;
          relative += now_.kept * larger(state_.weights[constraint] / unit - 1, 0.0F);
        }
        return soft ? relative * now_.objective_weight : relative;
      });
    }

    /// Of all the members of a small set, or a sample of a large one, the one that ranks highest.
    template <class Rank>
    MYRMEX_DEVICE const uint32_t& best_member(const IndexSet& set, uint32_t size,
                                              const Rank& rank) {
      MYRMEX_ASSERT(size > 0);
      const uint32_t start = turn_.random.below(size);
      uint32_t best = start;
      float highest = rank(set.members[best]);
      for (uint32_t sample = 1; sample < smaller(size, kSamples); ++sample) {
        const uint32_t next = start + sample < size ? start + sample : start + sample - size;
        const uint32_t slot = size <= kSamples ? next : turn_.random.below(size);
        const float its_rank = rank(set.members[slot]);
        best = its_rank > highest ? slot : best;
        highest = larger(highest, its_rank);
      }
      return set.members[best];
    }

    MYRMEX_DEVICE void descend() {
      const uint32_t variable = best_member(state_.improving, now_.penalties.improving,
                                            [&](uint32_t member) { return state_.gains[member]; });
      penalties().move(variable, penalties().best_value(variable, turn_.random));
      memory_.keeper.note_change<Warp>(variable, now_.changes);
    }

    MYRMEX_DEVICE void break_out() {
      ++turn_.progress.counts[kLocalMinima];
      const uint32_t violated = now_.penalties.violated;
      if (violated > kMostPressed) {
        for (uint32_t sample = 0; sample < kMostPressed; ++sample) {
          penalties().add_weights(state_.violated.members + turn_.random.below(violated), 1, 1);
        }
      } else if (violated > 0) {
        penalties().add_weights(state_.violated.members, violated, 1);
      } else {
        ++now_.feasible_minima;
        // As in guided local search: the dearest, unless it has been pressed often already.
        const uint32_t& dearest =
            best_member(state_.costly, now_.penalties.costly, [&](uint32_t member) {
              return state_.measures[member] /
                     (state_.weights[member] - now_.objective_weight * (1 - now_.soft_step));
            });
        penalties().add_weights(&dearest, 1, now_.soft_step * now_.objective_weight);
      }
      if (++now_.minima >= now_.period) {
        end_period();
      }
    }

    /// The objective's weight keeps the walk near the edge of the feasible region.
    MYRMEX_DEVICE void end_period() {
      ++turn_.progress.counts[kDecays];
      now_.former_objective_weight = now_.objective_weight;
      const float factor = now_.feasible_minima == 0 ? kObjectiveFall
                           : now_.feasible_minima * kMinimaPerFeasible > now_.minima
                               ? kObjectiveRise
                               : 1.0F;
      const float neutral = neutral_objective_weight();
      now_.objective_weight =
          smaller(larger(now_.objective_weight * factor, kLeastObjectiveWeight * neutral),
                  kMostObjectiveWeight * neutral);
      if (++now_.idle_periods >= parameters_.patience) {
        begin_episode();
      } else {
        begin_period(now_.memory);
      }
    }

    MYRMEX_DEVICE void record_if_best() {
      const PenaltyRegisters& totals = now_.penalties;
      const uint64_t score =
          score_of(totals.violated, totals.costly > 0 ? larger(totals.cost, kLeastCost) : 0);
      now_.idle_periods = score < turn_.progress.best_score ? 0 : now_.idle_periods;
      memory_.keeper.record_if_best<Warp>(state_.values, score, now_.changes, turn_.progress);
    }

    const Parameters& parameters_;
    Turn& turn_;
    PenaltyView view_;
    Memory memory_;
    PenaltyMemory state_;  ///< A reference into this object would put it all on a GPU's stack.
    Registers now_;
  };

  template <class Warp>
  MYRMEX_DEVICE static void run(const Parameters& parameters, Turn& turn) {
    Walk<Warp>(parameters, turn).run();
  }
};

}  // namespace myrmex::core
