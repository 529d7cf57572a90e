// Focused search after Rosin's ULSA: always repair a violated constraint, even if that is worse.
// See docs/methods/focused.md.
#pragma once

#include "kernels/best_keeper.hpp"
#include "kernels/boards.hpp"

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
    uint64_t* moved_at;  ///< The step that last changed each variable, or 0.
    BoardMemory board;

    MYRMEX_INLINE Memory(const std::byte* problem, const Parameters& /*parameters*/, Arena& hot,
                         Arena& cold)
        : Memory(BinaryView(problem).shape, hot, cold) {}

    MYRMEX_INLINE Memory(const BinaryHeader& shape, Arena& hot, Arena& cold)
        : keeper(cold, shape.variables),
          registers(hot.take<Registers>(1)),
          moved_at(hot.take<uint64_t>(shape.variables)),
          board(shape, hot) {}
  };

  template <class Warp, class Board>
  class Walk {
   public:
    MYRMEX_DEVICE Walk(const Board& board, const Memory& memory, Turn& turn)
        : board_(board), turn_(turn), memory_(memory), now_(turn.resume(memory.registers)) {}

    MYRMEX_DEVICE void run() {
      const uint32_t variables = memory_.keeper.variables;
      if (!turn_.progress.started) {
        now_.guided = turn_.take_guide<Warp>(memory_.keeper.best, variables);
        Warp::for_each(variables, [&](uint32_t variable) {
          memory_.board.values[variable] = kUnassigned;
          memory_.moved_at[variable] = 0;
        });
        board_.clear();
      }
      while (now_.placed < variables && turn_.burn_fuel()) {
        place(now_.placed++);
      }
      if (now_.placed == variables) {
        record_if_best();
        while (now_.violated > 0 && turn_.progress.steps < turn_.step_limit && turn_.burn_fuel()) {
          step();
          record_if_best();
        }
      }
      board_.pause(now_.violated);
      Warp::once([&] { *memory_.registers = now_; });
    }

   private:
    using Chance = typename Board::Chance;

    MYRMEX_DEVICE void place(uint32_t variable) {
      Chance chance(turn_.random);
      const BestValue greedy = board_.template best_value<Filling::partial, Current::allowed>(
          variable, Side::older, chance);
      assign<Filling::partial>(
          variable, now_.guided != 0 ? memory_.keeper.best[variable] : greedy.value, Side::older);
    }

    MYRMEX_DEVICE void step() {
      const uint64_t previous_step = turn_.progress.steps++;
      Chance chance(turn_.random);
      const auto [first, second] = board_.violated_edge(chance.below(now_.violated));
      const uint64_t newer_moved_at = larger(memory_.moved_at[first], memory_.moved_at[second]);
      const uint32_t older =
          pick(memory_.moved_at[second] < memory_.moved_at[first], second, first);
      const uint32_t newer = first ^ second ^ older;

      const BestValue best = best_other_value(older, Side::older, chance);
      const bool just_moved = both(newer_moved_at == previous_step, previous_step > 0);
      const bool tries_newer = both(best.change() > 0, either(!just_moved, best.ties == 0));
      // Where scores cost little, working one out in vain is quicker than a wrong guess at a
      // branch.
      const BestValue other = Board::kScoresAreAtHand || tries_newer
                                  ? best_other_value(newer, Side::newer, chance)
                                  : BestValue{};
      if (best.ties + other.ties == 0) {
        return;  // Both domains have one value.
      }
      const bool wins_tie = chance.below(best.ties + other.ties) < other.ties;
      const bool moves_newer =
          both(tries_newer, other.change() < best.change() + (wins_tie ? 1 : 0));
      const uint32_t variable = pick(moves_newer, newer, older);
      assign<Filling::complete>(variable, pick(moves_newer, other.value, best.value),
                                static_cast<Side>(moves_newer));
      memory_.keeper.note_change<Warp>(variable, now_.changes);
    }

    MYRMEX_DEVICE BestValue best_other_value(uint32_t variable, Side side, Chance& chance) const {
      return board_.template best_value<Filling::complete, Current::excluded>(variable, side,
                                                                              chance);
    }

    template <Filling kFilling>
    MYRMEX_DEVICE void assign(uint32_t variable, uint32_t value, Side side) {
      board_.template assign<kFilling>(variable, value, side, now_.violated);
      Warp::once([&] {
        memory_.board.values[variable] = static_cast<Value>(value);
        memory_.moved_at[variable] = turn_.progress.steps;
      });
    }

    MYRMEX_DEVICE void record_if_best() {
      memory_.keeper.record_if_best<Warp>(memory_.board.values, now_.violated, now_.changes,
                                          turn_.progress);
    }

    Board board_;
    Turn& turn_;
    Memory memory_;
    Registers now_;
  };

  template <class Warp>
  MYRMEX_DEVICE static void run(const Parameters& /*parameters*/, Turn& turn) {
    const BinaryView view(turn.problem);
    const Memory memory(view.shape, turn.hot, turn.cold);
    const auto walk = [&]<class Board>(const Board& board)
                          MYRMEX_HOT { Walk<Warp, Board>(board, memory, turn).run(); };
    if (view.shape.has_table()) {
      with_field(view.shape,
                 [&]<class Field>(Field) { walk(TableBoard<Warp, Field>(view, memory.board)); });
    } else {
      with_conflicts<Warp>(turn, [&]<class Scorer>(const Scorer& scorer) {
        walk(ArcBoard<Warp, Scorer>(scorer, memory.board));
      });
    }
  }
};

}  // namespace myrmex::core
