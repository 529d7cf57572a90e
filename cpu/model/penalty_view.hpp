// A general model laid out for `breakout`, in one block without pointers. A cell is a
// (variable, value) pair. Constraints are numbered: rows, then edges, then one per variable for its
// unary costs.
#pragma once

#include "support/arena.hpp"

namespace myrmex::core {

struct PenaltyHeader {
  uint32_t variables = 0;
  uint32_t cells = 0;
  uint32_t rows = 0;
  uint32_t edges = 0;
  uint32_t slots = 0;
  uint32_t entries = 0;
  uint32_t matrix_cells = 0;
  /// The size of a usual soft cost. 0 if there are none.
  float typical_cost = 0;

  [[nodiscard]] MYRMEX_INLINE uint32_t constraints() const { return rows + edges + variables; }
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
  const PenaltyEdge* edges;
  const PenaltyArc* arcs;
  const float* matrices;

  MYRMEX_INLINE explicit PenaltyView(const std::byte* block)
      : PenaltyView(Arena(const_cast<std::byte*>(block))) {}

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
        edges(block.take<PenaltyEdge>(shape.edges)),
        arcs(block.take<PenaltyArc>(size_t{2} * shape.edges)),
        matrices(block.take<float>(shape.matrix_cells)) {}
};

}  // namespace myrmex::core
