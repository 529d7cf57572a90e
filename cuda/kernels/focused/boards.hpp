// A board holds what `focused` knows of its assignment: how good each move is, and which
// constraints are violated. There is one for views with a clash table, and one for all others.
#pragma once

#include "kernels/common/best_value.hpp"
#include "kernels/common/clash_counts.hpp"
#include "kernels/common/index_set.hpp"

namespace myrmex::core {

/// Of the two variables of a violated constraint, the newer is the one whose move broke it.
enum class Side : uint32_t { older, newer };

struct Violation {
  uint32_t older;
  uint32_t newer;
};

/// One variable's best moves.
struct Moves {
  int32_t change = INT32_MAX;  ///< In violated constraints. Without a move, worse than any.
  uint32_t ties = 0;
  uint32_t choice = 0;  ///< What the board's `value_of` needs to name one of them.
};

struct BoardMemory {
  Value* values;
  std::byte* counts;
  uint32_t* pairs;
  IndexSet edges;
  uint8_t* first_is_newer;  ///< Per violated edge.
  uint32_t* older_rows;
  uint32_t* newer_rows;

  MYRMEX_INLINE BoardMemory(const BinaryHeader& shape, Arena& hot)
      : values(hot.take<Value>(shape.variables)),
        counts(take_clash_counts(hot, shape)),
        pairs(hot.take<uint32_t>(shape.has_small_table ? shape.edges + kLanes : 0)),
        edges(hot, shape.has_small_table ? 0 : shape.edges),
        first_is_newer(hot.take<uint8_t>(shape.has_small_table ? 0 : shape.edges)),
        older_rows(shape.has_small_table ? nullptr : take_row_cache(hot, shape)),
        newer_rows(shape.has_small_table ? nullptr : take_row_cache(hot, shape)) {}
};

/// Scores a variable when asked, arc by arc.
template <class Warp, class Scorer>
class ArcBoard {
 public:
  static constexpr bool kScoresAreAtHand = false;

  MYRMEX_DEVICE ArcBoard(const Scorer& scorer, const BoardMemory& memory)
      : scorer_(scorer), memory_(memory) {}

  MYRMEX_DEVICE void clear() const {}
  MYRMEX_DEVICE void pause(uint32_t /*violated*/) const {}

  [[nodiscard]] MYRMEX_DEVICE Violation violation(uint32_t index) const {
    const uint32_t edge = memory_.edges.members[index];
    const auto [first, second] = scorer_.view().edges[edge];
    const uint32_t newer = pick(memory_.first_is_newer[edge] != 0, first, second);
    return {first ^ second ^ newer, newer};
  }

  /// While the assignment is partial all values count, and afterwards all but the variable's own.
  template <Filling kFilling>
  MYRMEX_DEVICE Moves best_moves(uint32_t variable, Side side, Random& random) const {
    const BestValue best = draw_best_value<Warp, kFilling, Current::excluded>(
        scorer_, variable, memory_.values, rows(side), random);
    return best.ties == 0 ? Moves{}
                          : Moves{static_cast<int32_t>(best.score - best.current_score), best.ties,
                                  best.value};
  }

  /// The value has been drawn already.
  MYRMEX_DEVICE static uint32_t value_of(uint32_t choice, uint32_t /*rank*/) { return choice; }

  /// The variable must be the last that was scored on that side.
  template <Filling kFilling>
  MYRMEX_DEVICE void assign(uint32_t variable, uint32_t value, Side side,
                            uint32_t& violated) const {
    MYRMEX_ASSERT(value < scorer_.view().domain_size(variable));
    if constexpr (kFilling == Filling::complete) {
      scorer_.template for_each_clash<kFilling>(
          variable, memory_.values[variable], memory_.values, rows(side),
          [&](const Arc& arc) { memory_.edges.erase<Warp>(arc.edge, violated); });
    }
    scorer_.template for_each_clash<kFilling>(
        variable, value, memory_.values, rows(side), [&](const Arc& arc) {
          memory_.edges.insert<Warp>(arc.edge, violated);
          Warp::once([&] { memory_.first_is_newer[arc.edge] = arc.rows < arc.mirror_rows; });
        });
  }

 private:
  [[nodiscard]] MYRMEX_DEVICE uint32_t* rows(Side side) const {
    return side == Side::older ? memory_.older_rows : memory_.newer_rows;
  }

  const Scorer& scorer_;
  BoardMemory memory_;
};

/// Keeps all scores. A violated constraint is a word with its older variable in the low half and
/// its newer in the high, and the lanes filter and extend the list of them without a branch.
template <class Warp, class Field>
class TableBoard {
 public:
  static constexpr bool kScoresAreAtHand = true;

  MYRMEX_DEVICE TableBoard(const BinaryView& view, const BoardMemory& memory)
      : counts_(view, memory.counts), memory_(memory), room_(view.shape.edges + kLanes) {}

  [[nodiscard]] MYRMEX_DEVICE const ClashCounts<Warp, Field>& counts() const { return counts_; }

  MYRMEX_DEVICE void clear() const {
    counts_.clear();
    pause(0);
  }

  /// What is left past the list's end differs between back ends.
  MYRMEX_DEVICE void pause(uint32_t violated) const {
    uint32_t* const spare = memory_.pairs + violated;
    Warp::for_each(room_ - violated, [&](uint32_t index) { spare[index] = 0; });
  }

  [[nodiscard]] MYRMEX_DEVICE Violation violation(uint32_t index) const {
    return {memory_.pairs[index] & 0xffffU, memory_.pairs[index] >> 16U};
  }

  template <Filling kFilling>
  MYRMEX_DEVICE Moves best_moves(uint32_t variable, Side /*side*/, Random& /*random*/) const {
    const uint32_t others = counts_.other_values(variable);
    if (others == 0) {
      return {};
    }
    const auto scores = counts_.template score<kFilling>(variable, 0, nullptr, nullptr);
    // As in draw_best_value. Sharing these lines with it has cost the SIMD builds 6%.
    const uint32_t least = Warp::minimum(scores, others);
    const uint32_t now =
        kFilling == Filling::complete ? Warp::broadcast(scores, memory_.values[variable]) : 0;
    const uint32_t best = Warp::lanes_equal(scores, least) & others;
    return {static_cast<int32_t>(least - now), count_bits(best), best};
  }

  MYRMEX_DEVICE static uint32_t value_of(uint32_t choice, uint32_t rank) {
    return Warp::nth_bit(choice, rank);
  }

  template <Filling kFilling>
  MYRMEX_DEVICE void assign(uint32_t variable, uint32_t value, Side /*side*/,
                            uint32_t& violated) const {
    uint32_t kept = kFilling == Filling::complete
                        ? Warp::drop_words_with_half(memory_.pairs, violated, variable)
                        : violated;
    counts_.template move<kFilling>(
        variable, memory_.values[variable], value, [&](uint32_t base, uint32_t clashing) {
          MYRMEX_ASSERT(kept + kLanes <= room_);
          Warp::list_lanes(memory_.pairs + kept, variable << 16U | base, clashing);
          kept += count_bits(clashing);
        });
    violated = kept;
  }

 private:
  ClashCounts<Warp, Field> counts_;
  BoardMemory memory_;
  uint32_t room_;
};

}  // namespace myrmex::core
