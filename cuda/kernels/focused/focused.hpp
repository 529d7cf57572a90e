// Focused search after Rosin's ULSA: always repair a violated constraint, even if that is worse.
// See docs/methods/focused.md.
#pragma once

#include "kernels/common/best_keeper.hpp"
#include "kernels/focused/board_audit.hpp"
#include "kernels/focused/boards.hpp"

namespace myrmex::core {

struct Focused {
  static constexpr uint64_t kStream = 1;

  enum Counter : uint32_t { kImprovements, kGuidedStarts };

  struct Parameters {};

  static constexpr uint32_t kNobody = ~0U;

  struct Registers {
    uint32_t placed = 0;  ///< Variables that the greedy start has assigned.
    uint32_t violated = 0;
    uint32_t just_moved = kNobody;
    uint32_t guided = 0;  ///< The start is the best assignment, which came from the pool.
    uint32_t changes = BestKeeper::kAllChanged;
  };

  struct Memory {
    BestKeeper keeper;
    Registers* registers;
    BoardMemory board;

    MYRMEX_INLINE Memory(const std::byte* problem, const Parameters& /*parameters*/, Arena& hot,
                         Arena& cold)
        : Memory(BinaryView(problem).shape, hot, cold) {}

    MYRMEX_INLINE Memory(const BinaryHeader& shape, Arena& hot, Arena& cold)
        : keeper(cold, shape.variables), registers(hot.take<Registers>(1)), board(shape, hot) {}
  };

  template <class Warp, class Board>
  class Walk {
   public:
    MYRMEX_DEVICE Walk(const Board& board, const Memory& memory, Turn& turn)
        : board_(board), turn_(turn), memory_(memory), now_(turn.resume(memory.registers)) {}

    MYRMEX_DEVICE void run() {
      const uint32_t variables = memory_.keeper.variables;
      [[maybe_unused]] const uint64_t steps_before = turn_.progress.steps;
      if (!turn_.progress.started) {
        now_.guided = turn_.take_guide<Warp>(memory_.keeper.best, variables);
        turn_.progress.counts[kGuidedStarts] = now_.guided;
        Warp::for_each(variables,
                       [&](uint32_t variable) { memory_.board.values[variable] = kUnassigned; });
        board_.clear();
      }
      while (now_.placed < variables && turn_.burn_fuel()) {
        place(now_.placed++);
      }
      if (now_.placed == variables) {
        record_if_best();
        repair();
      }
      board_.pause(now_.violated);
      Warp::once([&] { *memory_.registers = now_; });
      if constexpr (kChecked) {
        if (now_.placed == variables && is_audit_due(steps_before, turn_.progress, variables)) {
          const BinaryView view(turn_.problem);
          audit_board<Warp>(view, board_, memory_.board.values, now_.violated);
          audit_score<Warp>(view, memory_.keeper.best, turn_.progress.best_score);
        }
      }
    }

   private:
    MYRMEX_DEVICE void place(uint32_t variable) {
      // Even a guided start scores the variable, for `assign` reuses what that has read.
      const Moves greedy =
          board_.template best_moves<Filling::partial>(variable, Side::older, turn_.random);
      const uint32_t value = now_.guided != 0
                                 ? memory_.keeper.best[variable]
                                 : Board::value_of(greedy.choice, turn_.random.below(greedy.ties));
      assign<Filling::partial>(variable, value, Side::older);
    }

    MYRMEX_DEVICE void repair() {
      const uint64_t wanted = turn_.step_limit - smaller(turn_.progress.steps, turn_.step_limit);
      const auto allowed = static_cast<uint32_t>(smaller<uint64_t>(wanted, turn_.fuel));
      uint32_t left = allowed;
      for (; left > 0 && now_.violated > 0; --left) {
        step();
        record_if_best();
      }
      turn_.progress.steps += allowed - left;
      turn_.fuel -= allowed - left;
    }

    MYRMEX_DEVICE void step() {
      Dice dice(turn_.random);
      const auto [older, newer] = board_.violation(dice.below(now_.violated));
      MYRMEX_ASSERT(older != newer && larger(older, newer) < memory_.keeper.variables);
      const Moves first = best_moves(older, Side::older);
      const bool tries_newer =
          both(first.change > 0, either(newer != now_.just_moved, first.ties == 0));
      // Where scores cost little, working one out in vain is quicker than a wrong guess at a
      // branch.
      const Moves second =
          Board::kScoresAreAtHand || tries_newer ? best_moves(newer, Side::newer) : Moves{};
      const uint32_t older_ties =
          pick(both(tries_newer, second.change < first.change), 0, first.ties);
      const uint32_t newer_ties =
          pick(both(tries_newer, second.change <= first.change), second.ties, 0);
      if (older_ties + newer_ties == 0) {  // Both domains have one value.
        now_.just_moved = kNobody;
        return;
      }
      const uint32_t rank = dice.below(older_ties + newer_ties);
      const bool moves_newer = rank >= older_ties;
      const uint32_t value = Board::value_of(pick(moves_newer, second.choice, first.choice),
                                             pick(moves_newer, rank - older_ties, rank));
      now_.just_moved = pick(moves_newer, newer, older);
      assign<Filling::complete>(now_.just_moved, value, static_cast<Side>(moves_newer));
      memory_.keeper.note_change<Warp>(now_.just_moved, now_.changes);
    }

    MYRMEX_DEVICE Moves best_moves(uint32_t variable, Side side) const {
      return board_.template best_moves<Filling::complete>(variable, side, turn_.random);
    }

    template <Filling kFilling>
    MYRMEX_DEVICE void assign(uint32_t variable, uint32_t value, Side side) {
      board_.template assign<kFilling>(variable, value, side, now_.violated);
      Warp::once([&] { memory_.board.values[variable] = static_cast<Value>(value); });
    }

    MYRMEX_DEVICE void record_if_best() {
      if (memory_.keeper.record_if_best<Warp>(memory_.board.values, now_.violated, now_.changes,
                                              turn_.progress)) {
        ++turn_.progress.counts[kImprovements];
      }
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
    if (view.shape.has_small_table) {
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
