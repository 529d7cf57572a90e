// A general model laid out for `breakout`, in one block without pointers. A cell is a
// (variable, value) pair. Constraints are numbered: rows, pairs, edges, and then one per variable
// for its unary costs.
#pragma once

#include "support/arena.hpp"

namespace myrmex::core {

struct PenaltyHeader {
  uint32_t variables = 0;
  uint32_t cells = 0;
  uint32_t rows = 0;
  uint32_t pairs = 0;
  uint32_t edges = 0;
  uint32_t slots = 0;
  uint32_t entries = 0;
  uint32_t matrix_cells = 0;
  /// The size of a usual soft cost. 0 if there are none.
  float typical_cost = 0;

  [[nodiscard]] MYRMEX_INLINE uint32_t first_pair() const { return rows; }
  [[nodiscard]] MYRMEX_INLINE uint32_t first_edge() const { return rows + pairs; }
  [[nodiscard]] MYRMEX_INLINE uint32_t first_unary() const { return first_edge() + edges; }
  [[nodiscard]] MYRMEX_INLINE uint32_t constraints() const { return first_unary() + variables; }
  [[nodiscard]] MYRMEX_INLINE bool is_pair(uint32_t constraint) const {
    return constraint - first_pair() < pairs;
  }
};

struct PenaltyVariable {
  uint32_t first_cell;
  uint32_t size;
  /// Its cells, padded to whole words of lanes unless it is small and has no edges.
  uint32_t stride;
  uint32_t first_arc;
};

/// Outside its bounds a row's penalty is `base` plus `slope` times the excess. A soft row is a
/// nogood whose `base` is its cost.
struct PenaltyRow {
  double lower;
  double upper;
  double reach;  ///< The most that one move can change its sum.
  float base;
  float slope;
  uint32_t first_slot;
  uint32_t soft;

  [[nodiscard]] MYRMEX_INLINE float penalty_at(double sum) const {
    const double excess = larger(sum - upper, lower - sum);
    return excess > 0 ? base + slope * static_cast<float>(excess) : 0;
  }
};

/// One variable's part of one row.
struct PenaltySlot {
  uint32_t variable;
  uint32_t first_entry;
};

struct PenaltyEntry {
  double amount;
  uint32_t cell;
};

/// An entry as its cell sees it.
struct PenaltyUse {
  double amount;
  uint32_t row;
  uint32_t slot;
};

/// A pair is a nogood of two cells, and has a link from each to the other.
struct alignas(16) PenaltyLink {
  uint32_t cell;
  uint32_t variable;
  uint32_t constraint;
  float cost;  ///< 0 if the pair is hard.

  [[nodiscard]] MYRMEX_INLINE bool is_soft() const { return cost > 0; }
  [[nodiscard]] MYRMEX_INLINE float penalty() const { return is_soft() ? cost : 1; }
};

/// A matrix is all hard, and then holds 0 and 1, or all soft.
struct PenaltyEdge {
  uint32_t ends[2];
  /// For each end, the matrix with a row per value of that end, as wide as the other's stride.
  uint32_t matrices[2];
  uint32_t soft;
};

struct PenaltyArc {
  uint32_t neighbour;
  uint32_t edge;
  uint32_t matrix;
  uint32_t soft;
};

/// Arrays of records that give a range of another array end in a sentinel.
struct PenaltyView {
  PenaltyHeader shape;
  const PenaltyVariable* variables;
  const float* unary;  ///< Per cell. Infinite for forbidden values and for padding.
  const uint32_t* first_use;
  const PenaltyUse* uses;
  const PenaltyRow* rows;
  const PenaltySlot* slots;
  const PenaltyEntry* entries;
  const PenaltyLink* ends;     ///< Two for each pair.
  const uint32_t* first_link;  ///< Per cell, and empty if there are no pairs.
  const PenaltyLink* links;    ///< The same, by the cell that they start from.
  const PenaltyEdge* edges;
  const PenaltyArc* arcs;
  const float* matrices;

  MYRMEX_INLINE explicit PenaltyView(const std::byte* block)
      : PenaltyView(Arena(const_cast<std::byte*>(block))) {}

  /// The two links of a constraint that is a pair.
  [[nodiscard]] MYRMEX_INLINE const PenaltyLink* ends_of(uint32_t constraint) const {
    MYRMEX_ASSERT(shape.is_pair(constraint));
    return ends + size_t{2} * (constraint - shape.first_pair());
  }
  [[nodiscard]] MYRMEX_INLINE const PenaltyEdge& edge_of(uint32_t constraint) const {
    MYRMEX_ASSERT(constraint - shape.first_edge() < shape.edges);
    return edges[constraint - shape.first_edge()];
  }
  [[nodiscard]] MYRMEX_INLINE bool is_soft(uint32_t constraint) const {
    if (constraint < shape.first_pair()) {
      return rows[constraint].soft != 0;
    }
    if (constraint < shape.first_edge()) {
      return ends_of(constraint)->is_soft();
    }
    return constraint >= shape.first_unary() || edge_of(constraint).soft != 0;
  }

 private:
  MYRMEX_INLINE explicit PenaltyView(Arena block)
      : shape(*block.take<PenaltyHeader>(1)),
        variables(block.take<PenaltyVariable>(shape.variables + 1)),
        unary(block.take<float>(shape.cells)),
        first_use(block.take<uint32_t>(shape.cells + 1)),
        uses(block.take<PenaltyUse>(shape.entries)),
        rows(block.take<PenaltyRow>(shape.rows + 1)),
        slots(block.take<PenaltySlot>(shape.slots + 1)),
        entries(block.take<PenaltyEntry>(shape.entries)),
        ends(block.take<PenaltyLink>(size_t{2} * shape.pairs)),
        first_link(block.take<uint32_t>(shape.pairs > 0 ? shape.cells + 1 : 0)),
        links(block.take<PenaltyLink>(size_t{2} * shape.pairs)),
        edges(block.take<PenaltyEdge>(shape.edges)),
        arcs(block.take<PenaltyArc>(size_t{2} * shape.edges)),
        matrices(block.take<float>(shape.matrix_cells)) {}
};

}  // namespace myrmex::core
