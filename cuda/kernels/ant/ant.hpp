// The Ant System, and its hybrid with min-conflicts hill climbing, by Mizuno, Okuzumi, Sasaki and
// Nishihara. One warp runs one colony. See docs/methods/ants.md.
#pragma once

#include "kernels/ant/ant_tour.hpp"
#include "kernels/common/climb.hpp"
#include "kernels/common/climb_audit.hpp"

namespace myrmex::core {

struct Ant {
  static constexpr uint64_t kStream = 3;

  enum Counter : uint32_t { kImprovements, kClimbs };

  struct Parameters {
    uint32_t ants = 50;
    TourRules tour;
    TrailRules trails;
    uint32_t refined = 0;  ///< Ants that climb in each cycle, at most `ants`. 0 is the plain AS.
    bool refine_at_random = false;
    uint64_t climb_steps = 0;
    /// The AS:HC split of the budget. If `split_climbing` is set, it replaces `climb_steps`.
    uint32_t split_building = 1;
    uint32_t split_climbing = 0;
  };

  /// A cycle goes through the last three, and begins by `following` if the pool has sent an
  /// assignment. Any of them can pause and resume.
  enum class Phase : uint32_t {
    preparing,
    between_cycles,
    following,
    building,
    climbing,
    updating
  };

  struct Registers {
    Phase phase = Phase::preparing;
    uint32_t item = 0;  ///< The ant, or the row of trails, that the phase is working on.
    uint64_t cycles = 0;
    uint64_t cycle_best_score = kNoScore;
    uint64_t climbed = 0;
    TourRegisters tour;
    ClimbRegisters climb;
  };

  struct Memory {
    Value* best;
    Registers* registers;
    TourMemory tour;
    ClimbMemory climb;
    Trails trails;
    Value* cycle_best;
    Value* kept;  ///< The assignments of the ants that will climb.
    uint64_t* kept_scores;

    MYRMEX_INLINE Memory(const std::byte* problem, const Parameters& parameters, Arena& hot,
                         Arena& cold)
        : Memory(BinaryView(problem).shape, parameters, hot, cold) {}

    MYRMEX_INLINE Memory(const BinaryHeader& shape, const Parameters& parameters, Arena& hot,
                         Arena& cold)
        : best(cold.take<Value>(shape.variables)),
          registers(hot.take<Registers>(1)),
          tour(shape, hot),
          climb(parameters.refined > 0 ? shape : BinaryHeader{}, hot),
          trails(shape, parameters.trails, hot, cold),
          cycle_best(cold.take<Value>(shape.variables)),
          kept(cold.take<Value>(size_t{parameters.refined} * shape.variables)),
          kept_scores(hot.take<uint64_t>(parameters.refined)) {}
  };

  template <class Warp, class Scorer>
  class Colony {
   public:
    MYRMEX_DEVICE Colony(const Scorer& scorer, const Parameters& parameters, Turn& turn)
        : scorer_(scorer),
          parameters_(parameters),
          turn_(turn),
          variables_(scorer.view().shape.variables),
          memory_(scorer.view().shape, parameters, turn.hot, turn.cold),
          now_(turn.resume(memory_.registers)) {}

    MYRMEX_DEVICE void run() {
      while (!turn_.solved() && turn_.fuel > 0) {
        if (now_.phase == Phase::preparing) {
          prepare();
        } else if (now_.phase == Phase::following) {
          follow_guide();
        } else if (now_.phase == Phase::building) {
          build();
        } else if (now_.phase == Phase::climbing) {
          refine();
        } else if (now_.phase == Phase::updating) {
          update_trails();
        } else if (!begin_cycle()) {
          break;
        }
      }
      Warp::once([&] { *memory_.registers = now_; });
    }

   private:
    MYRMEX_DEVICE Tour<Warp, Scorer> tour() {
      return {scorer_, parameters_.tour, memory_.trails, memory_.tour, now_.tour};
    }
    MYRMEX_DEVICE Climb<Warp, Scorer> climb() { return {scorer_, memory_.climb, now_.climb}; }

    MYRMEX_DEVICE void enter(Phase phase) {
      now_.phase = phase;
      now_.item = 0;
    }

    MYRMEX_DEVICE void prepare() {
      while (now_.item < memory_.trails.rows() && turn_.burn_fuel()) {
        memory_.trails.initialise_row<Warp>(now_.item++);
      }
      if (now_.item == memory_.trails.rows()) {
        enter(Phase::between_cycles);
      }
    }

    /// A step is one cycle of the plain AS. Under a split, a cycle's climbing counts as well.
    MYRMEX_DEVICE bool begin_cycle() {
      const uint64_t building = parameters_.split_building;
      const uint64_t steps =
          ((now_.cycles + 1) * (building + parameters_.split_climbing) + building - 1) / building;
      if (steps > turn_.step_limit) {
        return false;
      }
      turn_.progress.steps = steps;
      ++now_.cycles;
      now_.cycle_best_score = kNoScore;
      tour().reset();
      enter(turn_.take_guide<Warp>(memory_.cycle_best, variables_) ? Phase::following
                                                                   : Phase::building);
      return true;
    }

    /// The guide competes with the cycle's ants to lay the pheromone.
    MYRMEX_DEVICE void follow_guide() {
      while (!tour().complete()) {
        if (!turn_.burn_fuel()) {
          return;
        }
        tour().place_from(memory_.cycle_best);
      }
      consider(memory_.tour.values, now_.tour.score);
      tour().reset();
      enter(Phase::building);
    }

    MYRMEX_DEVICE void build() {
      while (!tour().complete()) {
        if (!turn_.burn_fuel()) {
          return;
        }
        tour().place_next(turn_.random);
      }
      consider(memory_.tour.values, now_.tour.score);
      keep_if_chosen();
      if (++now_.item < parameters_.ants) {
        tour().reset();
      } else if (parameters_.refined > 0) {
        enter(Phase::climbing);
        begin_climb();
      } else {
        end_cycle();
      }
    }

    /// Ants are independent and alike, so the first few are a uniform sample.
    MYRMEX_DEVICE void keep_if_chosen() {
      uint32_t slot = now_.item;
      if (slot >= parameters_.refined) {
        if (parameters_.refined == 0 || parameters_.refine_at_random) {
          return;
        }
        slot = worst_kept();
        if (now_.tour.score >= memory_.kept_scores[slot]) {
          return;
        }
      }
      MYRMEX_ASSERT(slot < parameters_.refined);
      copy(memory_.tour.values, memory_.kept + size_t{slot} * variables_);
      Warp::once([&] { memory_.kept_scores[slot] = now_.tour.score; });
    }

    [[nodiscard]] MYRMEX_DEVICE uint32_t worst_kept() const {
      uint32_t worst = 0;
      for (uint32_t slot = 1; slot < parameters_.refined; ++slot) {
        worst = memory_.kept_scores[slot] > memory_.kept_scores[worst] ? slot : worst;
      }
      return worst;
    }

    MYRMEX_DEVICE void begin_climb() {
      ++turn_.progress.counts[kClimbs];
      climb().reset();
      now_.climbed = 0;
    }

    /// Under a split, the climbs get their share of the values that the ants have placed.
    [[nodiscard]] MYRMEX_DEVICE uint64_t climb_steps() const {
      if (parameters_.split_climbing == 0) {
        return parameters_.climb_steps;
      }
      return uint64_t{parameters_.ants} * variables_ * parameters_.split_climbing /
             (uint64_t{parameters_.split_building} * parameters_.refined);
    }

    MYRMEX_DEVICE void refine() {
      while (!climb().ready()) {
        if (!turn_.burn_fuel()) {
          return;
        }
        climb().place_from(memory_.kept + size_t{now_.item} * variables_);
      }
      for (const uint64_t steps = climb_steps(); now_.climbed < steps && now_.climb.conflicted > 0;
           ++now_.climbed) {
        if (!turn_.burn_fuel()) {
          return;
        }
        climb().step(turn_.random);
      }
      if constexpr (kChecked) {
        audit_climb<Warp>(scorer_, memory_.climb, now_.climb);
      }
      consider(memory_.climb.values, now_.climb.score);  // A climb never gets worse.
      if (++now_.item < parameters_.refined) {
        begin_climb();
      } else {
        end_cycle();
      }
    }

    MYRMEX_DEVICE void consider(const Value* values, uint64_t score) {
      if (score < now_.cycle_best_score) {
        now_.cycle_best_score = score;
        copy(values, memory_.cycle_best);
      }
      if (score < turn_.progress.best_score) {
        turn_.progress.best_score = score;
        ++turn_.progress.counts[kImprovements];
        copy(values, memory_.best);
      }
    }

    MYRMEX_DEVICE void end_cycle() {
      if constexpr (kChecked) {
        audit_score<Warp>(scorer_.view(), memory_.cycle_best, now_.cycle_best_score);
        // One row in turn, as all of them can take longer than the ants.
        memory_.trails.audit_row<Warp>(
            static_cast<uint32_t>(now_.cycles % larger(memory_.trails.rows(), 1U)));
      }
      // With weights, the conflicts are the cost in units of a typical one.
      const auto unit = static_cast<float>(larger(scorer_.view().shape.typical_cost, 1U));
      const float conflicts = larger(static_cast<float>(now_.cycle_best_score) / unit, 1.0F);
      memory_.trails.reward<Warp>(scorer_.view(), memory_.cycle_best, 1.0F / conflicts);
      enter(Phase::updating);
    }

    MYRMEX_DEVICE void update_trails() {
      while (now_.item < memory_.trails.rows() && turn_.burn_fuel()) {
        memory_.trails.update_row<Warp>(now_.item++);
      }
      if (now_.item == memory_.trails.rows()) {
        enter(Phase::between_cycles);
      }
    }

    MYRMEX_DEVICE void copy(const Value* from, Value* to) const {
      Warp::for_each(variables_, [&](uint32_t variable) { to[variable] = from[variable]; });
    }

    const Scorer& scorer_;
    const Parameters& parameters_;
    Turn& turn_;
    uint32_t variables_;
    Memory memory_;
    Registers now_;
  };

  template <class Warp>
  MYRMEX_DEVICE static void run(const Parameters& parameters, Turn& turn) {
    with_costs<Warp>(turn, [&]<class Scorer>(const Scorer& scorer) {
      Colony<Warp, Scorer>(scorer, parameters, turn).run();
    });
  }
};

}  // namespace myrmex::core
