// The min-conflicts choice of a value, over any scorer. It leaves the scorer's cache filled for the
// variable, and draws once for each word of values that is at least as good as those before it.
#pragma once

#include "kernels/common/conflicts.hpp"

namespace myrmex::core {

/// One of the values with the fewest conflicts, drawn uniformly.
struct BestValue {
  uint32_t value = 0;
  uint32_t ties = 0;  ///< How many were as good. 0 if there was nothing to choose from.
  uint32_t score = ~0U;
  uint32_t current_score = 0;  ///< Of the value that the variable has now.
};

/// Whether a variable of a complete assignment may keep its value.
enum class Current { allowed, excluded };

template <class Warp, Filling kFilling, Current kCurrent, class Scorer, class Chance>
MYRMEX_DEVICE BestValue draw_best_value(const Scorer& scorer, uint32_t variable,
                                        const Value* values, uint32_t* cache, Chance& random) {
  BestValue best;
  const uint32_t current = values[variable];
  for (uint32_t word = 0; word < scorer.words(variable); ++word) {
    const auto scores = scorer.template score<kFilling>(variable, word, values, cache);
    uint32_t candidates = scorer.lanes_in(variable, word);
    if (kFilling == Filling::complete &&
        (scorer.words(variable) == 1 || current / kLanes == word)) {
      best.current_score = Warp::broadcast(scores, current % kLanes);
      if constexpr (kCurrent == Current::excluded) {
        candidates &= ~(1U << (current % kLanes));
      }
    }
    if (candidates == 0) {
      continue;
    }
    const uint32_t least = Warp::minimum(scores, candidates);
    if (least > best.score) {
      continue;
    }
    const uint32_t tied = Warp::lanes_equal(scores, least) & candidates;
    best.ties = (least == best.score ? best.ties : 0) + count_bits(tied);
    best.score = least;
    // Reservoir sampling: this word wins with its share of the ties seen so far.
    const uint32_t rank = random.below(best.ties);
    if (word == 0 || rank < count_bits(tied)) {
      best.value = word * kLanes + Warp::nth_bit(tied, rank);
    }
  }
  return best;
}

}  // namespace myrmex::core
