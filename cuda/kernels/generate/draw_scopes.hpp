// Draws the pairs of variables that a random CSP constrains, in time linear in their number.
#pragma once

#include <cmath>

#include "kernels/common/binary_family.hpp"
#include "kernels/common/walker.hpp"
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

/// Independent scopes come by their rising numbers: (0, 1) is 0, (0, 2) is 1, and so on.
class PairNumbers {
 public:
  MYRMEX_DEVICE PairNumbers(const BinaryFamily& family, uint64_t first)
      : variables_(static_cast<int32_t>(family.shape.variables)),
        later_(static_cast<double>(family.pairs() - 1 - first)) {}

  /// Counted from the end, the rows have 1, 2, 3, ... pairs. The numbers are far too small for the
  /// root's rounding to cross a whole number.
  [[nodiscard]] MYRMEX_DEVICE Edge pair_after(uint32_t offset) const {
    const double later = later_ - static_cast<int32_t>(offset);
    const auto row = static_cast<int32_t>((std::sqrt(8 * later + 1) - 1) / 2);
    const auto column = static_cast<int32_t>(later - 0.5 * row * (row + 1));
    return {static_cast<uint32_t>(variables_ - 2 - row),
            static_cast<uint32_t>(variables_ - 1 - column)};
  }

 private:
  int32_t variables_;
  double later_;  ///< The pairs that follow the first.
};

/// The edges that have been drawn so far.
struct ScopeList {
  uint32_t edges = 0;
  bool is_complete = false;
  uint64_t next = 0;  ///< The number of the next pair, or for exact scopes of the next constraint.
  Random random;      ///< For exact scopes.

  /// A sparse family jumps from edge to edge, 32 times. For one lane.
  MYRMEX_DEVICE void add_after_gaps(const BinaryFamily& family, const uint64_t* gaps, Edge* list) {
    for (uint32_t lane = 0; lane < kLanes && !is_complete; ++lane) {
      next += gaps[lane];
      is_complete = next >= family.pairs() || edges == family.shape.edge_capacity;
      if (!is_complete) {
        list[edges++] = PairNumbers(family, next++).pair_after(0);
      }
    }
  }
};

/// Pairs drawn so far, with how often each was drawn. For use by one lane.
class ScopeTally {
 public:
  MYRMEX_INLINE ScopeTally(Arena& memory, uint32_t capacity)
      : slots_(2 * capacity + 1),
        edge_in_(memory.take<uint32_t>(slots_)),
        copies_(memory.take<uint32_t>(capacity)) {}

  [[nodiscard]] MYRMEX_DEVICE uint32_t slots() const { return slots_; }
  MYRMEX_DEVICE void clear(uint32_t slot) const { edge_in_[slot] = kFree; }
  [[nodiscard]] MYRMEX_DEVICE uint32_t copies(uint32_t edge) const { return copies_[edge]; }

  /// Draws the next of the family's exact number of scopes.
  MYRMEX_DEVICE void draw_scope(const BinaryFamily& family, ScopeList& list, Edge* edges) const {
    const bool distinct = family.scopes == BinaryFamily::Scopes::distinct;
    // Floyd's sampling gives distinct pairs without retries.
    const uint64_t range = family.pairs() - (distinct ? family.constraints - list.next - 1 : 0);
    Edge edge = pair_at(list.random.below(range), family.shape.variables);
    uint32_t* slot = find(edge, edges);
    if (distinct && *slot != kFree) {
      edge = pair_at(range - 1, family.shape.variables);
      slot = find(edge, edges);
    }
    add(edge, slot, list, edges);
  }

  /// Tries a pair for a graph's next edge. With `hidden` colours, it must join two different ones.
  MYRMEX_DEVICE void try_edge(const BinaryFamily& family, const Value* hidden, ScopeList& list,
                              Edge* edges) const {
    const uint32_t a = list.random.below(family.shape.variables);
    const uint32_t b = list.random.below(family.shape.variables);
    if (a < b && !(family.planted && hidden[a] == hidden[b])) {
      if (uint32_t* const slot = find({a, b}, edges); *slot == kFree) {
        add({a, b}, slot, list, edges);
      }
    }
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

  MYRMEX_DEVICE void add(Edge edge, uint32_t* slot, ScopeList& list, Edge* edges) const {
    if (*slot == kFree) {
      MYRMEX_ASSERT(edge.first < edge.second);
      MYRMEX_ASSERT(list.edges < slots_ / 2);
      *slot = list.edges++;
      edges[*slot] = edge;
      copies_[*slot] = 0;
    }
    ++copies_[*slot];
    ++list.next;
  }

  uint32_t slots_;
  uint32_t* edge_in_;
  uint32_t* copies_;
};

/// By Shell's method. For one lane.
MYRMEX_DEVICE void sort_by_neighbour(Arc* arcs, uint32_t count) {
  for (uint32_t gap = count; gap > 1;) {
    gap = larger(gap * 5 / 11, 1U);
    for (uint32_t next = gap; next < count; ++next) {
      const Arc arc = arcs[next];
      uint32_t place = next;
      for (; place >= gap && arcs[place - gap].neighbour > arc.neighbour; place -= gap) {
        arcs[place] = arcs[place - gap];
      }
      arcs[place] = arc;
    }
  }
}

}  // namespace myrmex::core
