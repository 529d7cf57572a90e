// Scores the values of a variable in a binary CSP, 32 values at a time.
//
// A scorer has the members of Conflicts. `kWeighted` says that scores are costs and not counts, and
// `kFollowsMoves` that it keeps state, so that it has to be told to `clear` and of every `move`.
#pragma once

#include <type_traits>

#include "kernels/common/binary_view.hpp"
#include "kernels/common/walker.hpp"

namespace myrmex::core {

/// Most instances are compact: one word holds a domain and one byte a count of conflicts.
constexpr uint32_t kCompactDegree = 254;

MYRMEX_INLINE bool is_compact(const BinaryHeader& shape) {
  return !shape.weighted() && shape.largest_domain <= kLanes &&
         shape.largest_degree <= kCompactDegree;
}

/// Room for the rows that one call of `Conflicts::score` has read.
MYRMEX_INLINE uint32_t* take_row_cache(Arena& hot, const BinaryHeader& shape) {
  return hot.take<uint32_t>(is_compact(shape) ? round_up(shape.largest_degree, kLanes) : 0);
}

/// Whether some neighbours may still be unassigned.
enum class Filling { partial, complete };

/// What a value costs by itself, and what an arc that it violates costs, in a plain CSP.
struct UnitCosts {
  static constexpr bool kWeighted = false;

  [[nodiscard]] MYRMEX_DEVICE static uint32_t own_cost(uint32_t /*variable*/, uint32_t /*value*/) {
    return 0;
  }
  [[nodiscard]] MYRMEX_DEVICE static uint32_t cost(const Arc& /*arc*/, uint32_t /*variable*/,
                                                   uint32_t /*value*/, const Value* /*values*/) {
    return 1;
  }
};

template <class Warp, bool kCompact>
class Conflicts : public UnitCosts {
 public:
  static constexpr bool kFollowsMoves = false;
  using Count = std::conditional_t<kCompact, uint8_t, uint32_t>;
  using Counts = typename Warp::template Lanes<Count>;

  MYRMEX_DEVICE explicit Conflicts(const BinaryView& view) : view_(view) {}

  [[nodiscard]] MYRMEX_DEVICE const BinaryView& view() const { return view_; }

  [[nodiscard]] MYRMEX_DEVICE uint32_t words(uint32_t variable) const {
    return kCompact ? 1 : view_.words(variable);
  }

  /// The lanes of `word` that stand for a value.
  [[nodiscard]] MYRMEX_DEVICE uint32_t lanes_in(uint32_t variable, uint32_t word) const {
    return low_bits(view_.domain_size(variable) - word * kLanes);
  }

  /// In lane l, the neighbours that clash with value 32 * word + l.
  template <Filling kFilling>
  MYRMEX_DEVICE Counts score(uint32_t variable, uint32_t word, const Value* values,
                             uint32_t* cache) const {
    const Arc* arcs = view_.arcs_of(variable);
    const uint32_t stride = words(variable);
    return Warp::template count_columns<Count>(view_.degree(variable), [&](uint32_t index) {
      const uint32_t clashes = row<kFilling>(arcs[index], values, stride, word);
      if constexpr (kCompact) {
        cache[index] = clashes;
      }
      return clashes;
    });
  }

  /// Visits the arcs that `value` violates. `cache` comes from scoring the same variable.
  template <Filling kFilling, class Visit>
  MYRMEX_DEVICE void for_each_clash(uint32_t variable, uint32_t value, const Value* values,
                                    const uint32_t* cache, const Visit& visit) const {
    const Arc* arcs = view_.arcs_of(variable);
    const uint32_t degree = view_.degree(variable);
    const uint32_t bit = 1U << (value % kLanes);
    Warp::for_each_block(degree, [&](uint32_t base) {
      uint32_t clashing = 0;
      if constexpr (kCompact) {
        clashing = Warp::words_with(cache + base, bit) & low_bits(degree - base);
      } else {
        clashing = Warp::ballot_each(smaller(degree - base, kLanes), [&](uint32_t lane) {
          return (row<kFilling>(arcs[base + lane], values, words(variable), value / kLanes) &
                  bit) != 0;
        });
      }
      for (; clashing != 0; clashing &= clashing - 1) {
        visit(arcs[base + lowest_bit(clashing)]);
      }
    });
  }

 private:
  template <Filling kFilling>
  MYRMEX_DEVICE uint32_t row(const Arc& arc, const Value* values, uint32_t stride,
                             uint32_t word) const {
    const uint32_t value = values[arc.neighbour];
    // A mask, because a branch on whether the neighbour is assigned cannot be predicted.
    const uint32_t assigned =
        kFilling == Filling::complete ? ~0U : 0U - static_cast<uint32_t>(value != kUnassigned);
    return view_.rows[arc.rows + (value & assigned) * stride + word] & assigned;
  }

  BinaryView view_;
};

/// Calls `search` with the scorer that suits the walker's problem.
template <class Warp, class Search>
MYRMEX_DEVICE void with_conflicts(const Turn& turn, const Search& search) {
  const BinaryView view(turn.problem);
  if (is_compact(view.shape)) {
    search(Conflicts<Warp, true>(view));
  } else {
    search(Conflicts<Warp, false>(view));
  }
}

}  // namespace myrmex::core
