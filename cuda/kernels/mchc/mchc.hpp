// Min-conflicts hill climbing on its own. See docs/methods/ants.md.
#pragma once

#include "kernels/common/best_keeper.hpp"
#include "kernels/common/clash_counts.hpp"
#include "kernels/common/climb.hpp"
#include "kernels/common/climb_audit.hpp"

namespace myrmex::core {

struct Mchc {
  static constexpr uint64_t kStream = 2;

  enum Counter : uint32_t { kImprovements, kRestarts };

  struct Parameters {
    /// A new climb starts after this many steps per variable without a gain. 0 means never.
    uint32_t patience = 0;
  };

  struct Registers {
    ClimbRegisters climb;
    uint64_t idle_steps = 0;
    uint32_t changes = BestKeeper::kAllChanged;
    uint32_t guided = 0;  ///< This climb starts from `start`.
  };

  struct Memory {
    BestKeeper keeper;
    Registers* registers;
    ClimbMemory climb;
    std::byte* counts;
    Value* start;

    MYRMEX_INLINE Memory(const std::byte* problem, const Parameters& /*parameters*/, Arena& hot,
                         Arena& cold)
        : keeper(cold, BinaryView(problem).shape.variables),
          registers(hot.take<Registers>(1)),
          climb(BinaryView(problem).shape, hot, !BinaryView(problem).shape.has_small_table),
          counts(take_clash_counts(hot, BinaryView(problem).shape)),
          start(cold.take<Value>(keeper.variables)) {}
  };

  template <class Warp, class Scorer>
  MYRMEX_DEVICE static void search(const Scorer& scorer, const Parameters& parameters,
                                   const Memory& memory, Turn& turn) {
    Registers now = turn.resume(memory.registers);
    Climb<Warp, Scorer> climb(scorer, memory.climb, now.climb);
    const uint64_t patience = uint64_t{parameters.patience} * scorer.view().shape.variables;
    const auto begin_climb = [&] {
      now = {};
      now.guided = turn.take_guide<Warp>(memory.start, memory.keeper.variables);
      climb.reset();
    };
    [[maybe_unused]] const uint64_t steps_before = turn.progress.steps;
    if (!turn.progress.started) {
      begin_climb();
    }
    while (turn.burn_fuel()) {
      if (!climb.ready()) {
        now.guided != 0 ? climb.place_from(memory.start) : climb.place_greedily(turn.random);
        continue;
      }
      if (memory.keeper.record_if_best<Warp>(memory.climb.values, now.climb.score, now.changes,
                                             turn.progress)) {
        ++turn.progress.counts[kImprovements];
      }
      if (now.climb.conflicted == 0 || turn.progress.steps >= turn.step_limit) {
        break;
      }
      if (patience > 0 && now.idle_steps == patience) {
        ++turn.progress.counts[kRestarts];
        begin_climb();
        continue;
      }
      const uint64_t before = now.climb.score;
      memory.keeper.note_change<Warp>(climb.step(turn.random), now.changes);
      now.idle_steps = now.climb.score < before ? 0 : now.idle_steps + 1;
      ++turn.progress.steps;
    }
    Warp::once([&] { *memory.registers = now; });
    if constexpr (kChecked) {
      if (climb.ready() && is_audit_due(steps_before, turn.progress, memory.keeper.variables)) {
        audit_climb<Warp>(scorer, memory.climb, now.climb);
        audit_score<Warp>(scorer.view(), memory.keeper.best, turn.progress.best_score);
      }
    }
  }

  template <class Warp>
  MYRMEX_DEVICE static void run(const Parameters& parameters, Turn& turn) {
    const BinaryView view(turn.problem);
    const Memory memory(turn.problem, parameters, turn.hot, turn.cold);
    const auto search_with = [&](const auto& scorer) {
      search<Warp>(scorer, parameters, memory, turn);
    };
    if (view.shape.has_small_table) {
      with_field(view.shape, [&]<class Field>(Field) {
        search_with(ClashCounts<Warp, Field>(view, memory.counts));
      });
    } else {
      with_costs<Warp>(turn, search_with);
    }
  }
};

}  // namespace myrmex::core
