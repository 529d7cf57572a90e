// Draws the pairs of variables that a random CSP constrains, in time linear in their number.
#pragma once

#include "kernels/common/walker.hpp"
#include "kernels/generate/binary_family.hpp"
#include "kernels/generate/coins.hpp"

namespace myrmex::core {

/// How many pairs to pass over before the next constrained one: a geometric variate, by binary
/// search on its survival function, which needs no logarithm.
MYRMEX_DEVICE uint64_t draw_gap(const BinaryFamily& family, Random random) {
  const uint64_t mark = random.next();
  uint64_t gap = 0;
  uint64_t survival = ~uint64_t{0};
  for (uint32_t bit = family.gap_bits; bit-- > 0;) {
    const uint64_t further = multiply_high(survival, family.gap_survival[bit]);
    const uint64_t passes = uint64_t{0} - static_cast<uint64_t>(further > mark);
    survival ^= (survival ^ further) & passes;
    gap |= (uint64_t{1} << bit) & passes;
  }
  return gap;
}

/// Lists pairs that are given by their rising numbers: (0, 1) is 0, (0, 2) is 1, and so on.
template <class Warp>
class ScopeList {
 public:
  MYRMEX_DEVICE ScopeList(const BinaryFamily& family, Edge* edges)
      : edges_(edges),
        pairs_(family.pairs()),
        variables_(family.shape.variables),
        capacity_(family.shape.edge_capacity),
        row_end_(variables_ - 1) {}

  [[nodiscard]] MYRMEX_DEVICE uint32_t size() const { return size_; }

  /// False if the number is past the last pair, or the list is full.
  MYRMEX_DEVICE bool add(uint64_t number) {
    if (number >= pairs_ || size_ == capacity_) {
      return false;
    }
    while (number >= row_end_) {
      row_end_ += variables_ - 1 - ++first_;
    }
    const Edge edge{first_, variables_ - static_cast<uint32_t>(row_end_ - number)};
    Edge* const place = edges_ + size_++;
    Warp::once([&] { *place = edge; });
    return true;
  }

 private:
  Edge* edges_;
  uint64_t pairs_;
  uint32_t variables_;
  uint32_t capacity_;
  uint64_t row_end_;  ///< The number of the first pair that does not start with `first_`.
  uint32_t first_ = 0;
  uint32_t size_ = 0;
};

/// Takes each pair with probability p1, and returns how many it took. A dense family tosses a coin
/// for every pair, and a sparse one jumps from edge to edge. `draws` has a slot per lane.
template <class Warp>
MYRMEX_DEVICE uint32_t draw_independent_scopes(const BinaryFamily& family, const Random& random,
                                               uint64_t* draws, Edge* edges) {
  ScopeList<Warp> list(family, edges);
  const bool tosses = family.density > 0;
  for (uint64_t index = 0, number = 0; number < family.pairs(); ++index) {
    if (index % kLanes == 0) {
      Warp::for_each(kLanes, [&](uint32_t lane) {
        const Random own = random.fork(index + lane);
        draws[lane] = tosses ? toss_coins(family.density, own) : draw_gap(family, own);
      });
    }
    const uint64_t draw = draws[index % kLanes];
    if (tosses) {
      for (uint64_t heads = draw; heads != 0; heads &= heads - 1) {
        list.add(number + lowest_bit_of_64(heads));
      }
      number += 64;
    } else if (list.add(number + draw)) {
      number += draw + 1;
    } else {
      break;
    }
  }
  return list.size();
}

/// Pairs drawn so far, with how often each was drawn. For use by one lane.
class ScopeTally {
 public:
  MYRMEX_INLINE ScopeTally(Arena& memory, uint32_t capacity)
      : slots_(2 * capacity + 1),
        edge_in_(memory.take<uint32_t>(slots_)),
        copies_(memory.take<uint32_t>(capacity)) {}

  [[nodiscard]] MYRMEX_DEVICE uint32_t copies(uint32_t edge) const { return copies_[edge]; }

  /// Draws the family's exact number of scopes, and returns how many differ.
  MYRMEX_DEVICE uint32_t draw(const BinaryFamily& family, Random random, Edge* edges) const {
    for (uint32_t slot = 0; slot < slots_; ++slot) {
      edge_in_[slot] = kFree;
    }
    const bool distinct = family.scopes == BinaryFamily::Scopes::distinct;
    uint32_t count = 0;
    for (uint32_t drawn = 0; drawn < family.constraints; ++drawn) {
      // Floyd's sampling gives distinct pairs without retries.
      const uint64_t range = family.pairs() - (distinct ? family.constraints - drawn - 1 : 0);
      Edge edge = pair_at(random.below(range), family.shape.variables);
      uint32_t* slot = find(edge, edges);
      if (distinct && *slot != kFree) {
        edge = pair_at(range - 1, family.shape.variables);
        slot = find(edge, edges);
      }
      if (*slot == kFree) {
        *slot = count++;
        edges[*slot] = edge;
        copies_[*slot] = 0;
      }
      ++copies_[*slot];
    }
    return count;
  }

 private:
  static constexpr uint32_t kFree = ~0U;

  /// Numbers the pairs by their distance around a ring, which takes no square root.
  MYRMEX_DEVICE static Edge pair_at(uint64_t index, uint32_t variables) {
    const auto a = static_cast<uint32_t>(index % variables);
    const auto b = static_cast<uint32_t>((a + index / variables + 1) % variables);
    return {smaller(a, b), larger(a, b)};
  }

  MYRMEX_DEVICE uint32_t* find(Edge edge, const Edge* edges) const {
    uint32_t slot = Random(uint64_t{edge.first} << 32U | edge.second).below(slots_);
    while (edge_in_[slot] != kFree && (edges[edge_in_[slot]].first != edge.first ||
                                       edges[edge_in_[slot]].second != edge.second)) {
      slot = slot + 1 == slots_ ? 0 : slot + 1;
    }
    return edge_in_ + slot;
  }

  uint32_t slots_;
  uint32_t* edge_in_;
  uint32_t* copies_;
};

}  // namespace myrmex::core
