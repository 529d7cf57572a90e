// One min-conflicts hill climb. After `reset`, the caller places variables until it is `ready`, and
// may then `step` while any is in conflict. The score never rises. All state is in the memory and
// the registers, so a climb can pause between any two calls.
#pragma once

#include "kernels/common/best_value.hpp"
#include "kernels/common/costs.hpp"
#include "kernels/common/index_set.hpp"

namespace myrmex::core {

struct ClimbRegisters {
  uint32_t placed = 0;      ///< Variables assigned so far. The climb starts when all are.
  uint32_t conflicted = 0;  ///< Variables in conflict.
  uint64_t score = 0;       ///< Violated constraints, or their cost.
};

struct ClimbMemory {
  Value* values;
  uint32_t* clashes;  ///< The violated constraints on each variable.
  IndexSet conflicted;
  uint32_t* rows;

  /// A scorer that follows the moves reads no rows, and needs no cache for them.
  MYRMEX_INLINE ClimbMemory(const BinaryHeader& shape, Arena& hot, bool caches_rows = true)
      : values(hot.take<Value>(shape.variables)),
        clashes(hot.take<uint32_t>(shape.variables)),
        conflicted(hot, shape.variables),
        rows(caches_rows ? take_row_cache(hot, shape) : nullptr) {}
};

template <class Warp, class Scorer>
class Climb {
 public:
  MYRMEX_DEVICE Climb(const Scorer& scorer, const ClimbMemory& memory, ClimbRegisters& now)
      : scorer_(scorer), memory_(memory), now_(now) {}

  MYRMEX_DEVICE void reset() {
    now_ = {};
    Warp::for_each(scorer_.view().shape.variables, [&](uint32_t variable) {
      memory_.values[variable] = kUnassigned;
      memory_.clashes[variable] = 0;
    });
    if constexpr (Scorer::kFollowsMoves) {
      scorer_.clear();
    }
  }

  [[nodiscard]] MYRMEX_DEVICE bool ready() const {
    return now_.placed == scorer_.view().shape.variables;
  }

  /// Gives the next variable a value with the fewest conflicts with those before it.
  MYRMEX_DEVICE void place_greedily(Random& random) {
    const uint32_t variable = now_.placed++;
    const BestValue best = draw_best_value<Warp, Filling::partial, Current::allowed>(
        scorer_, variable, memory_.values, memory_.rows, random);
    take<Filling::partial>(variable, best.value);
  }

  /// Gives the next variable its value in `start`.
  MYRMEX_DEVICE void place_from(const Value* start) {
    const uint32_t variable = now_.placed++;
    scorer_.template score<Filling::partial>(variable, start[variable] / kLanes, memory_.values,
                                             memory_.rows);
    take<Filling::partial>(variable, start[variable]);
  }

  /// Gives a random variable in conflict one of its best values, and returns that variable.
  MYRMEX_DEVICE uint32_t step(Random& random) {
    MYRMEX_ASSERT(ready() && now_.conflicted > 0);
    const uint32_t variable = memory_.conflicted.members[random.below(now_.conflicted)];
    const BestValue best = draw_best_value<Warp, Filling::complete, Current::allowed>(
        scorer_, variable, memory_.values, memory_.rows, random);
    if (best.value != memory_.values[variable]) {
      release(variable);
      take<Filling::complete>(variable, best.value);
    }
    return variable;
  }

 private:
  MYRMEX_DEVICE void release(uint32_t variable) {
    const uint32_t value = memory_.values[variable];
    now_.score -= scorer_.own_cost(variable, value);
    scorer_.template for_each_clash<Filling::complete>(
        variable, value, memory_.values, memory_.rows, [&](const Arc& arc) {
          now_.score -= scorer_.cost(arc, variable, value, memory_.values);
          set_clashes(arc.neighbour, memory_.clashes[arc.neighbour] - 1);
        });
  }

  template <Filling kFilling>
  MYRMEX_DEVICE void take(uint32_t variable, uint32_t value) {
    MYRMEX_ASSERT(variable < scorer_.view().shape.variables);
    MYRMEX_ASSERT(value < scorer_.view().domain_size(variable));
    now_.score += scorer_.own_cost(variable, value);
    uint32_t own_clashes = scorer_.own_cost(variable, value) > 0 ? 1 : 0;
    scorer_.template for_each_clash<kFilling>(
        variable, value, memory_.values, memory_.rows, [&](const Arc& arc) {
          ++own_clashes;
          now_.score += scorer_.cost(arc, variable, value, memory_.values);
          set_clashes(arc.neighbour, memory_.clashes[arc.neighbour] + 1);
        });
    set_clashes(variable, own_clashes);
    if constexpr (Scorer::kFollowsMoves) {
      scorer_.template move<kFilling>(variable, memory_.values[variable], value,
                                      [](uint32_t, uint32_t) {});
    }
    Warp::once([&] { memory_.values[variable] = static_cast<Value>(value); });
  }

  MYRMEX_DEVICE void set_clashes(uint32_t variable, uint32_t count) {
    MYRMEX_ASSERT(count <= scorer_.view().degree(variable) + 1);
    const uint32_t before = memory_.clashes[variable];
    Warp::once([&] { memory_.clashes[variable] = count; });
    if (before == 0 && count > 0) {
      memory_.conflicted.insert<Warp>(variable, now_.conflicted);
    } else if (before > 0 && count == 0) {
      memory_.conflicted.erase<Warp>(variable, now_.conflicted);
    }
  }

  const Scorer& scorer_;
  const ClimbMemory& memory_;
  ClimbRegisters& now_;
};

}  // namespace myrmex::core
