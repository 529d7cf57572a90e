// Focused search after Rosin's ULSA: always repair a violated constraint, even if that is worse.
// See docs/methods/focused.md.
#pragma once

#include "kernels/best_keeper.hpp"
#include "kernels/best_value.hpp"
#include "kernels/index_set.hpp"

namespace myrmex::core {

struct Focused {
  struct Parameters {};

  struct Registers {
    uint32_t placed = 0;  ///< Variables that the greedy start has assigned.
    uint32_t violated = 0;
    uint32_t guided = 0;  ///< The start is the best assignment, which came from the pool.
    uint32_t changes = BestKeeper::kAllChanged;
  };

  struct Memory {
    BestKeeper keeper;
    Registers* registers;
    Value* values;
    uint64_t* moved_at;  ///< The step that last changed each variable, or 0.
    IndexSet violated;
    uint32_t* older_rows;
    uint32_t* newer_rows;

    MYRMEX_INLINE Memory(const std::byte* problem, const Parameters& /*parameters*/, Arena& hot,
                         Arena& cold)
        : Memory(BinaryView(problem).shape, hot, cold) {}

    MYRMEX_INLINE Memory(const BinaryHeader& shape, Arena& hot, Arena& cold)
        : keeper(cold, shape.variables),
          registers(hot.take<Registers>(1)),
          values(hot.take<Value>(shape.variables)),
          moved_at(hot.take<uint64_t>(shape.variables)),
          violated(hot, shape.edges),
          older_rows(take_row_cache(hot, shape)),
          newer_rows(take_row_cache(hot, shape)) {}
  };

  template <class Warp, class Scorer>
  class Walk {
   public:
    MYRMEX_DEVICE Walk(const Scorer& scorer, Turn& turn)
        : scorer_(scorer),
          turn_(turn),
          memory_(scorer.view().shape, turn.hot, turn.cold),
          now_(turn.resume(memory_.registers)) {}

    MYRMEX_DEVICE void run() {
      const uint32_t variables = scorer_.view().shape.variables;
      if (!turn_.progress.started) {
        now_.guided = turn_.take_guide<Warp>(memory_.keeper.best, variables);
        Warp::for_each(variables, [&](uint32_t variable) {
          memory_.values[variable] = kUnassigned;
          memory_.moved_at[variable] = 0;
        });
      }
      while (now_.placed < variables && turn_.burn_fuel()) {
        now_.guided != 0 ? place_as_guided(now_.placed++) : place_greedily(now_.placed++);
      }
      if (now_.placed == variables) {
        record_if_best();
        while (now_.violated > 0 && turn_.progress.steps < turn_.step_limit && turn_.burn_fuel()) {
          step();
          record_if_best();
        }
      }
      Warp::once([&] { *memory_.registers = now_; });
    }

   private:
    MYRMEX_DEVICE void place_greedily(uint32_t variable) {
      const BestValue best = draw_best_value<Warp, Filling::partial, Current::allowed>(
          scorer_, variable, memory_.values, memory_.older_rows, turn_.random);
      take<Filling::partial>(variable, best.value, memory_.older_rows);
    }

    MYRMEX_DEVICE void place_as_guided(uint32_t variable) {
      const uint32_t value = memory_.keeper.best[variable];
      scorer_.template score<Filling::partial>(variable, value / kLanes, memory_.values,
                                               memory_.older_rows);
      take<Filling::partial>(variable, value, memory_.older_rows);
    }

    MYRMEX_DEVICE void step() {
      const uint64_t previous_step = turn_.progress.steps++;
      const Edge edge =
          scorer_.view().edges[memory_.violated.members[turn_.random.below(now_.violated)]];
      const bool second_is_older = memory_.moved_at[edge.second] < memory_.moved_at[edge.first];
      const uint32_t older = second_is_older ? edge.second : edge.first;
      const uint32_t newer = edge.first ^ edge.second ^ older;

      BestValue best = best_other_value(older, memory_.older_rows);
      bool move_newer = false;
      const bool newer_just_moved = memory_.moved_at[newer] == previous_step && previous_step > 0;
      if (best.change() > 0 && (!newer_just_moved || best.ties == 0)) {
        const BestValue other = best_other_value(newer, memory_.newer_rows);
        const bool wins_tie = turn_.random.below(best.ties + other.ties) < other.ties;
        move_newer = other.change() < best.change() + (wins_tie ? 1 : 0);
        best.value = move_newer ? other.value : best.value;
        if (best.ties + other.ties == 0) {
          return;  // Both domains have one value.
        }
      }
      move(move_newer ? newer : older, best.value,
           move_newer ? memory_.newer_rows : memory_.older_rows);
    }

    MYRMEX_DEVICE BestValue best_other_value(uint32_t variable, uint32_t* rows) {
      return draw_best_value<Warp, Filling::complete, Current::excluded>(
          scorer_, variable, memory_.values, rows, turn_.random);
    }

    MYRMEX_DEVICE void move(uint32_t variable, uint32_t value, const uint32_t* rows) {
      scorer_.template for_each_clash<Filling::complete>(
          variable, memory_.values[variable], memory_.values, rows,
          [&](const Arc& arc) { memory_.violated.erase<Warp>(arc.edge, now_.violated); });
      take<Filling::complete>(variable, value, rows);
      memory_.keeper.note_change<Warp>(variable, now_.changes);
    }

    template <Filling kFilling>
    MYRMEX_DEVICE void take(uint32_t variable, uint32_t value, const uint32_t* rows) {
      scorer_.template for_each_clash<kFilling>(
          variable, value, memory_.values, rows,
          [&](const Arc& arc) { memory_.violated.insert<Warp>(arc.edge, now_.violated); });
      Warp::once([&] {
        memory_.values[variable] = static_cast<Value>(value);
        memory_.moved_at[variable] = turn_.progress.steps;
      });
    }

    MYRMEX_DEVICE void record_if_best() {
      memory_.keeper.record_if_best<Warp>(memory_.values, now_.violated, now_.changes,
                                          turn_.progress);
    }

    const Scorer& scorer_;
    Turn& turn_;
    Memory memory_;
    Registers now_;
  };

  template <class Warp>
  MYRMEX_DEVICE static void run(const Parameters& /*parameters*/, Turn& turn) {
    with_conflicts<Warp>(
        turn, [&]<class Scorer>(const Scorer& scorer) { Walk<Warp, Scorer>(scorer, turn).run(); });
  }
};

}  // namespace myrmex::core
