#pragma once

#include <algorithm>
#include <vector>

#include "model/limits.hpp"
#include "myrmex/error.hpp"
#include "support/arena.hpp"
#include "support/block.hpp"

namespace myrmex::core {

/// Throws InputError if a view of this size would pass the limit.
inline void require_view_fits(size_t bytes) {
  if (bytes > limits::kViewBytes) {
    throw InputError("the domains and constraints need " + std::to_string(bytes >> 20U) +
                     " MB; the limit is " + std::to_string(limits::kViewBytes >> 20U) + " MB");
  }
}

/// Lays a header and arrays out in one block, the way in which an Arena reads them back.
template <class Header, class... Elements>
Block pack_view(const Header& header, const std::vector<Elements>&... arrays) {
  Arena measure;
  measure.take<Header>(1);
  (measure.take<Elements>(arrays.size()), ...);
  require_view_fits(measure.used());
  Block block(measure.used());
  Arena arena(block.data());
  *arena.take<Header>(1) = header;
  (std::copy(arrays.begin(), arrays.end(), arena.take<Elements>(arrays.size())), ...);
  return block;
}

template <class Element>
uint32_t count_of(const std::vector<Element>& array) {
  return static_cast<uint32_t>(array.size());
}

}  // namespace myrmex::core
