// A binary CSP as bit masks, in one block of memory that holds no pointers and so can be copied to
// or generated on a GPU as it is.
#pragma once

#include <algorithm>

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
  /// Of a kernel that searches a tree, which keeps a domain in one word and passes over all of them
  /// at every node.
  static constexpr uint32_t kTreeVariables = 2048;
  static constexpr uint32_t kTreeDomainSize = 64;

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
  /// A problem that is dense enough also has a clash table. That has a row for each value of each
  /// variable, and in it a field for every variable, with a bit for each of its values that clash.
  uint32_t field_bytes = 0;
  uint32_t fields_per_row = 0;
  /// Its rows are so short that every solver gains by it, and not only a tree kernel.
  bool has_small_table = false;

  /// A tree kernel works on packs of fields, with at least one field and four bytes for each lane.
  MYRMEX_INLINE static constexpr uint32_t pack_bytes(size_t field_size) {
    return field_size == 8 ? 256 : 128;
  }

  [[nodiscard]] MYRMEX_INLINE bool weighted() const { return typical_cost > 0; }
  [[nodiscard]] bool fits_tree() const {
    return variables <= kTreeVariables && largest_domain <= kTreeDomainSize;
  }
  [[nodiscard]] MYRMEX_INLINE bool has_table() const { return field_bytes > 0; }
  [[nodiscard]] MYRMEX_INLINE size_t table_bytes() const {
    return size_t{values} * fields_per_row * field_bytes;
  }
  [[nodiscard]] MYRMEX_INLINE uint32_t bytes_for_a_domain() const {
    return largest_domain <= 8 ? 1 : largest_domain <= 16 ? 2 : largest_domain <= 32 ? 4 : 8;
  }
  /// To whole packs.
  [[nodiscard]] MYRMEX_INLINE uint32_t padded_variables() const {
    return round_up(variables, pack_bytes(bytes_for_a_domain()) / bytes_for_a_domain());
  }

  /// Adds the clash table if passing over one of its rows is quicker than visiting the neighbours.
  void plan_table() {
    if (variables == 0 || !fits_tree()) {
      return;
    }
    const uint32_t bytes = bytes_for_a_domain();
    const uint32_t degree = 2 * edge_capacity / variables;
    const uint32_t few_fields = variables <= 64 ? 64 : variables <= 128 ? 128 : 256;
    has_small_table =
        variables <= kSmallTableVariables && largest_domain <= kSmallTableDomainSize &&
        bytes * few_fields / 32 <= kSpareVectors + kVectorsPerEdge * edge_capacity / variables;
    const uint32_t fields = has_small_table ? few_fields : padded_variables();
    if (has_small_table ||
        (bytes * fields <= kRowBytesPerNeighbour * (degree + kOverheadInNeighbours) &&
         size_t{values} * fields * bytes <= kMostTableBytes)) {
      field_bytes = bytes;
      fields_per_row = fields;
    }
  }

  void drop_table() {
    field_bytes = fields_per_row = 0;
    has_small_table = false;
  }

 private:
  /// Local search counts a value's clashes in eight bits, and gives each value a lane.
  static constexpr uint32_t kSmallTableVariables = 256;
  static constexpr uint32_t kSmallTableDomainSize = 32;
  /// The 32-byte vectors that a small table's row may have: a few, and more for each edge per
  /// variable. A move passes over the whole row, where without the table it visits the neighbours.
  static constexpr uint32_t kSpareVectors = 8;
  static constexpr uint32_t kVectorsPerEdge = 4;
  /// Stands for the cost of a revision by arcs that does not depend on the degree.
  static constexpr uint32_t kOverheadInNeighbours = 4;
  /// Where a tree kernel is as quick with the table as without, so that its cost does not jump.
  static constexpr uint32_t kRowBytesPerNeighbour = 48;
  /// The table grows with the square of the variables, and a sweep has one in each slot.
  static constexpr size_t kMostTableBytes = size_t{8} << 20U;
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

/// How far the arcs of a view have been laid out.
struct ArcCursor {
  uint32_t arcs = 0;
  uint32_t row_words = 0;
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
  void link_arcs(uint32_t count) const {
    MYRMEX_ASSERT(count <= shape.edge_capacity);
    *header = shape;
    header->edges = count;
    std::fill_n(first_arc, shape.variables + 1, 0);
    ArcCursor cursor{.row_words = shape.weighted() ? shape.values : 0};
    for (uint32_t edge = 0; edge < count; ++edge) {
      count_arcs(edge);
    }
    for (uint32_t variable = 0; variable < shape.variables; ++variable) {
      open_arcs(variable, cursor);
    }
    for (uint32_t edge = 0; edge < count; ++edge) {
      place_arcs(edge, cursor);
    }
  }

  // The three passes of `link_arcs`, for a kernel that has to pause between items. Entry v + 1 of
  // `first_arc` is first v's degree, then its cursor, and so ends up at the start of v + 1.
  MYRMEX_INLINE void count_arcs(uint32_t edge) const {
    MYRMEX_ASSERT(edges[edge].first != edges[edge].second);
    MYRMEX_ASSERT(larger(edges[edge].first, edges[edge].second) < shape.variables);
    ++first_arc[edges[edge].first + 1];
    ++first_arc[edges[edge].second + 1];
  }
  MYRMEX_INLINE void open_arcs(uint32_t variable, ArcCursor& cursor) const {
    const uint32_t arc_count = first_arc[variable + 1];
    first_arc[variable + 1] = cursor.arcs;
    cursor.arcs += arc_count;
    header->largest_degree = larger(header->largest_degree, arc_count);
  }
  MYRMEX_INLINE void place_arcs(uint32_t edge, ArcCursor& cursor) const {
    const auto words_of_rows = [&](uint32_t owner, uint32_t other) {
      return domain_size(other) * (shape.weighted() ? domain_size(owner) : words(owner));
    };
    const auto [first, second] = edges[edge];
    const uint32_t offset = cursor.row_words;
    const uint32_t mirror = offset + words_of_rows(first, second);
    cursor.row_words = mirror + words_of_rows(second, first);
    MYRMEX_ASSERT(cursor.row_words <= shape.row_words);
    arcs[first_arc[first + 1]++] = {second, edge, offset, mirror};
    arcs[first_arc[second + 1]++] = {first, edge, mirror, offset};
  }

  /// Copies an edge's rows into the clash table, which starts as zeros.
  MYRMEX_INLINE void tabulate(Edge ends, const uint32_t* edge_rows) const {
    switch (shape.field_bytes) {
      case 1:
        return tabulate<uint8_t>(ends, edge_rows);
      case 2:
        return tabulate<uint16_t>(ends, edge_rows);
      case 4:
        return tabulate<uint32_t>(ends, edge_rows);
      default:
        return tabulate<uint64_t>(ends, edge_rows);
    }
  }

  /// If `kSize` is not 0, all domains have that size.
  template <class Field, uint32_t kSize = 0>
  MYRMEX_INLINE void tabulate(Edge ends, const uint32_t* edge_rows) const {
    const auto copy = [&](uint32_t owner, uint32_t other) {
      const uint32_t size = kSize > 0 ? kSize : domain_size(other);
      const bool is_wide = sizeof(Field) == 8 && words(owner) == 2;
      const size_t stride = shape.fields_per_row;
      Field* const fields = reinterpret_cast<Field*>(table) + owner +
                            (kSize > 0 ? other * kSize : first_value[other]) * stride;
      for (uint32_t value = 0; value < size; ++value, edge_rows += is_wide ? 2 : 1) {
        fields[value * stride] =
            static_cast<Field>(edge_rows[0] | (is_wide ? uint64_t{edge_rows[1]} << 32U : 0));
      }
    };
    copy(ends.first, ends.second);
    copy(ends.second, ends.first);
  }
};

/// Calls `visit` with a value of the type of a small clash table's fields.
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
