// Fills the clash table of a generated view from the rows of its edges. All its domains have one
// size. The work comes in pieces, so that the generator can pause between them.
#pragma once

#include "kernels/common/binary_view.hpp"
#include "kernels/common/walker.hpp"

namespace myrmex::core::clash_table {

/// The table is cleared in these. A row is a multiple of 32 of them.
using Word = uint16_t;

/// 0 if the view has no table.
MYRMEX_DEVICE uint32_t words(const BinaryHeader& shape) {
  return static_cast<uint32_t>(shape.table_bytes() / sizeof(Word));
}

template <class Warp>
MYRMEX_DEVICE void clear(std::byte* table, uint32_t first, uint32_t count) {
  using Words = typename Warp::template Lanes<Word>;
  MYRMEX_ASSERT(count % kLanes == 0);
  Warp::for_each_block(count, [&](uint32_t base) {
    Warp::store(reinterpret_cast<Word*>(table) + first + base, Words(0));
  });
  Warp::sync();
}

/// For one lane: no two edges share a field. If `kSize` is not 0, it is the size of the domains.
template <uint32_t kSize>
MYRMEX_DEVICE void add_edge(const BinaryDraft& view, uint32_t edge) {
  const uint32_t size = view.shape.largest_domain;
  const uint32_t* const rows = view.rows + size_t{2} * edge * size * words_for(size);
  if constexpr (kSize > 0) {
    view.tabulate<uint8_t, kSize>(view.edges[edge], rows);
  } else {
    view.tabulate(view.edges[edge], rows);
  }
}

}  // namespace myrmex::core::clash_table
