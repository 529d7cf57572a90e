// A binary CSP as bit masks, in one block of memory that holds no pointers and so can be copied to
// or generated on a GPU as it is.
#pragma once

#include "support/arena.hpp"

namespace myrmex::core {

/// All that is forbidden between two variables. No pair has two edges.
struct Edge {
  uint32_t first;
  uint32_t second;
};

/// An edge as one of its variables, the owner, sees it.
struct alignas(16) Arc {
  uint32_t neighbour;
  uint32_t edge;
  /// Offset of one row per value of the neighbour: the owner's values that clash with it.
  uint32_t rows;
  /// Offset of one row per value of the owner: the neighbour's values that clash with it.
  uint32_t mirror_rows;
};

struct BinaryHeader {
  uint32_t variables = 0;
  uint32_t edges = 0;
  uint32_t edge_capacity = 0;
  uint32_t row_words = 0;
  uint32_t values = 0;  ///< The sum of the domain sizes.
  uint32_t largest_domain = 0;
  uint32_t largest_degree = 0;
  /// Not 0 in a weighted view. There a row holds a cost for each value in place of a bit, and the
  /// rows begin with the unary costs.
  uint32_t typical_cost = 0;
  /// A small, dense problem also has a clash table. That has a row for each value of each variable,
  /// and in it a field for every variable, with a bit for each of its values that clash.
  uint32_t field_bytes = 0;
  uint32_t fields_per_row = 0;

  [[nodiscard]] MYRMEX_INLINE bool weighted() const { return typical_cost > 0; }
  [[nodiscard]] MYRMEX_INLINE bool has_table() const { return field_bytes > 0; }
  [[nodiscard]] MYRMEX_INLINE size_t table_bytes() const {
    return size_t{values} * fields_per_row * field_bytes;
  }

  /// Adds the clash table if passing over one of its rows is quicker than visiting the neighbours.
  void plan_table() {
    if (variables == 0 || variables > 256 || largest_domain > 32) {
      return;
    }
    const uint32_t bytes = largest_domain <= 8 ? 1 : largest_domain <= 16 ? 2 : 4;
    const uint32_t fields = variables <= 64 ? 64 : variables <= 128 ? 128 : 256;
    if (bytes * fields / 32 <= 8 + 4 * edge_capacity / variables) {
      field_bytes = bytes;
      fields_per_row = fields;
    }
  }
};

/// Pointers into the block. `Access` adds const for all but the code that fills it.
template <template <class> class Access>
struct BinaryArrays {
  BinaryHeader shape;
  Access<BinaryHeader>* header;
  Access<uint32_t>* first_value;  ///< Prefix sums of the domain sizes.
  Access<uint32_t>* first_arc;    ///< Prefix sums of the degrees.
  Access<Edge>* edges;
  Access<Arc>* arcs;
  Access<uint32_t>* rows;
  Access<std::byte>* table;

  MYRMEX_INLINE BinaryArrays(const BinaryHeader& sizes, Arena&& block)
      : BinaryArrays(sizes, block) {}
  MYRMEX_INLINE BinaryArrays(const BinaryHeader& sizes, Arena& block)
      : shape(sizes),
        header(block.take<BinaryHeader>(1)),
        first_value(block.take<uint32_t>(sizes.variables + 1)),
        first_arc(block.take<uint32_t>(sizes.variables + 1)),
        edges(block.take<Edge>(sizes.edge_capacity)),
        arcs(block.take<Arc>(size_t{2} * sizes.edge_capacity)),
        rows(block.take<uint32_t>(sizes.row_words)),
        table(block.take<std::byte>(sizes.table_bytes())) {}

  [[nodiscard]] MYRMEX_INLINE uint32_t domain_size(uint32_t variable) const {
    return first_value[variable + 1] - first_value[variable];
  }
  [[nodiscard]] MYRMEX_INLINE uint32_t words(uint32_t variable) const {
    return words_for(domain_size(variable));
  }
  [[nodiscard]] MYRMEX_INLINE uint32_t degree(uint32_t variable) const {
    return first_arc[variable + 1] - first_arc[variable];
  }
  [[nodiscard]] MYRMEX_INLINE Access<Arc>* arcs_of(uint32_t variable) const {
    return arcs + first_arc[variable];
  }
  template <class Field>
  [[nodiscard]] MYRMEX_INLINE Access<Field>* clash_row(uint32_t variable, uint32_t value) const {
    return reinterpret_cast<Access<Field>*>(table) +
           (first_value[variable] + value) * shape.fields_per_row;
  }
};

template <class T>
using ReadOnly = const T;
template <class T>
using Writable = T;

struct BinaryView : BinaryArrays<ReadOnly> {
  MYRMEX_INLINE explicit BinaryView(const std::byte* block)
      : BinaryArrays(*reinterpret_cast<const BinaryHeader*>(block),
                     Arena(const_cast<std::byte*>(block))) {}
};

/// A view that is being filled.
struct BinaryDraft : BinaryArrays<Writable> {
  using BinaryArrays::BinaryArrays;

  MYRMEX_INLINE static size_t bytes_for(const BinaryHeader& sizes) {
    Arena measure;
    const BinaryDraft draft(sizes, measure);
    return measure.used();
  }

  /// Given `first_value` and `count` edges, lays out the arcs and writes the header. Each edge's
  /// rows follow the previous edge's: those for its first variable, then those for its second.
  /// If `kSize` is not 0, all domains have that size and the view is not weighted.
  template <uint32_t kSize = 0>
  MYRMEX_INLINE void link_arcs(uint32_t count) const {
    BinaryHeader linked = shape;
    linked.edges = count;
    for (uint32_t variable = 0; variable <= shape.variables; ++variable) {
      first_arc[variable] = 0;
    }
    for (uint32_t edge = 0; edge < count; ++edge) {
      ++first_arc[edges[edge].first + 1];
      ++first_arc[edges[edge].second + 1];
    }
    // Entry v + 1 serves as v's cursor, and ends up at the start of v + 1.
    uint32_t start = 0;
    for (uint32_t variable = 0; variable < shape.variables; ++variable) {
      const uint32_t arc_count = first_arc[variable + 1];
      first_arc[variable + 1] = start;
      start += arc_count;
      linked.largest_degree = larger(linked.largest_degree, arc_count);
    }
    uint32_t offset = shape.weighted() ? shape.values : 0;
    const auto words_of_rows = [&](uint32_t owner, uint32_t other) {
      return kSize > 0
                 ? kSize * words_for(kSize)
                 : domain_size(other) * (shape.weighted() ? domain_size(owner) : words(owner));
    };
    for (uint32_t edge = 0; edge < count; ++edge) {
      const auto [first, second] = edges[edge];
      const uint32_t mirror = offset + words_of_rows(first, second);
      arcs[first_arc[first + 1]++] = {second, edge, offset, mirror};
      arcs[first_arc[second + 1]++] = {first, edge, mirror, offset};
      offset = mirror + words_of_rows(second, first);
    }
    *header = linked;
  }

  /// Copies an edge's rows into the clash table, which starts as zeros.
  template <class Field, uint32_t kSize = 0>
  MYRMEX_INLINE void tabulate(Edge ends, const uint32_t* edge_rows) const {
    const uint32_t first_size = kSize > 0 ? kSize : domain_size(ends.first);
    const uint32_t second_size = kSize > 0 ? kSize : domain_size(ends.second);
    const size_t stride = shape.fields_per_row;
    Field* const of_second = clash_row<Field>(ends.second, 0) + ends.first;
    Field* const of_first = clash_row<Field>(ends.first, 0) + ends.second;
    for (uint32_t value = 0; value < second_size; ++value) {
      of_second[value * stride] = static_cast<Field>(edge_rows[value]);
    }
    for (uint32_t value = 0; value < first_size; ++value) {
      of_first[value * stride] = static_cast<Field>(edge_rows[second_size + value]);
    }
  }
};

/// Calls `visit` with a value of the type of the clash table's fields.
#ifdef __CUDACC__
#pragma nv_exec_check_disable
#endif
template <class Visit>
MYRMEX_INLINE void with_field(const BinaryHeader& shape, const Visit& visit) {
  if (shape.field_bytes == 1) {
    visit(uint8_t{});
  } else if (shape.field_bytes == 2) {
    visit(uint16_t{});
  } else {
    visit(uint32_t{});
  }
}

}  // namespace myrmex::core
