// A board holds what `focused` knows of its assignment: how good each move is, and which
// constraints are violated. There is one for views with a clash table, and one for all others.
#pragma once

#include "kernels/best_value.hpp"
#include "kernels/clash_counts.hpp"
#include "kernels/index_set.hpp"

namespace myrmex::core {

/// The two variables of a step are scored before one of them moves.
enum class Side : uint32_t { older, newer };

struct BoardMemory {
  Value* values;
  std::byte* counts;
  uint32_t* pairs;
  IndexSet edges;
  uint32_t* older_rows;
  uint32_t* newer_rows;

  MYRMEX_INLINE BoardMemory(const BinaryHeader& shape, Arena& hot)
      : values(hot.take<Value>(shape.variables)),
        counts(take_clash_counts(hot, shape)),
        pairs(hot.take<uint32_t>(shape.has_table() ? shape.edges + kLanes : 0)),
        edges(hot, shape.has_table() ? 0 : shape.edges),
        older_rows(take_row_cache(hot, shape)),
        newer_rows(take_row_cache(hot, shape)) {}
};

/// Scores a variable when asked, arc by arc.
template <class Warp, class Scorer>
class ArcBoard {
 public:
  using Chance = Random&;
  static constexpr bool kScoresAreAtHand = false;

  MYRMEX_DEVICE ArcBoard(const Scorer& scorer, const BoardMemory& memory)
      : scorer_(scorer), memory_(memory) {}

  MYRMEX_DEVICE void clear() const {}
  MYRMEX_DEVICE void pause(uint32_t /*violated*/) const {}

  [[nodiscard]] MYRMEX_DEVICE Edge violated_edge(uint32_t index) const {
    return scorer_.view().edges[memory_.edges.members[index]];
  }

  template <Filling kFilling, Current kCurrent>
  MYRMEX_DEVICE BestValue best_value(uint32_t variable, Side side, Random& random) const {
    return draw_best_value<Warp, kFilling, kCurrent>(scorer_, variable, memory_.values, rows(side),
                                                     random);
  }

  /// The variable must be the last that was scored on that side.
  template <Filling kFilling>
  MYRMEX_DEVICE void assign(uint32_t variable, uint32_t value, Side side,
                            uint32_t& violated) const {
    if constexpr (kFilling == Filling::complete) {
      scorer_.template for_each_clash<kFilling>(
          variable, memory_.values[variable], memory_.values, rows(side),
          [&](const Arc& arc) { memory_.edges.erase<Warp>(arc.edge, violated); });
    }
    scorer_.template for_each_clash<kFilling>(
        variable, value, memory_.values, rows(side),
        [&](const Arc& arc) { memory_.edges.insert<Warp>(arc.edge, violated); });
  }

 private:
  [[nodiscard]] MYRMEX_DEVICE uint32_t* rows(Side side) const {
    return side == Side::older ? memory_.older_rows : memory_.newer_rows;
  }

  const Scorer& scorer_;
  BoardMemory memory_;
};

/// Keeps all scores. A violated constraint is a word with a variable in each half, and the lanes
/// filter and extend the list of them without a branch.
template <class Warp, class Field>
class TableBoard {
 public:
  using Chance = Dice;  ///< A step draws among 2^15 constraints, and thrice among 64 moves.
  static constexpr bool kScoresAreAtHand = true;

  MYRMEX_DEVICE TableBoard(const BinaryView& view, const BoardMemory& memory)
      : counts_(view, memory.counts), memory_(memory), room_(view.shape.edges + kLanes) {}

  MYRMEX_DEVICE void clear() const {
    counts_.clear();
    pause(0);
  }

  /// What `Warp::pack` leaves past the list's end differs between back ends.
  MYRMEX_DEVICE void pause(uint32_t violated) const {
    uint32_t* const spare = memory_.pairs + violated;
    Warp::for_each(room_ - violated, [&](uint32_t index) { spare[index] = 0; });
  }

  [[nodiscard]] MYRMEX_DEVICE Edge violated_edge(uint32_t index) const {
    return {memory_.pairs[index] & kFirstHalf, memory_.pairs[index] >> 16U};
  }

  template <Filling kFilling, Current kCurrent>
  MYRMEX_DEVICE BestValue best_value(uint32_t variable, Side /*side*/, Dice& dice) const {
    return draw_best_value<Warp, kFilling, kCurrent>(counts_, variable, memory_.values, nullptr,
                                                     dice);
  }

  template <Filling kFilling>
  MYRMEX_DEVICE void assign(uint32_t variable, uint32_t value, Side /*side*/,
                            uint32_t& violated) const {
    uint32_t kept = kFilling == Filling::complete ? drop_pairs_with(variable, violated) : violated;
    counts_.template move<kFilling>(
        variable, memory_.values[variable], value, [&](uint32_t base, uint32_t clashing) {
          Warp::pack(memory_.pairs + kept, Warp::lane_numbers() + Words(variable << 16U | base),
                     clashing);
          kept += count_bits(clashing);
        });
    violated = kept;
  }

 private:
  using Words = typename Warp::template Lanes<uint32_t>;
  static constexpr uint32_t kFirstHalf = 0xffff;

  /// Returns how many are left.
  [[nodiscard]] MYRMEX_DEVICE uint32_t drop_pairs_with(uint32_t variable, uint32_t count) const {
    uint32_t kept = 0;
    Warp::for_each_block(count, [&](uint32_t base) {
      const Words pairs = Warp::load(memory_.pairs + base);
      const uint32_t staying = low_bits(count - base) &
                               ~Warp::lanes_equal(pairs & Words(kFirstHalf), variable) &
                               ~Warp::lanes_equal(pairs & Words(~kFirstHalf), variable << 16U);
      Warp::sync();
      Warp::pack(memory_.pairs + kept, pairs, staying);
      kept += count_bits(staying);
    });
    return kept;
  }

  ClashCounts<Warp, Field> counts_;
  BoardMemory memory_;
  uint32_t room_;
};

}  // namespace myrmex::core
