// Short cuts for domains of at most four values in vector registers. They change no result.
#pragma once

#include "support/portable.hpp"

namespace myrmex::core::four_values {

/// Three values seldom have a clash in common, so most revisions from them can be left out. A
/// variable's `bite` has bit v set if its values other than v have one, and always this bit.
constexpr uint8_t kFewerThanThree = 16;

/// By a domain, the bit of its variable's bite without which it cannot narrow a neighbour.
alignas(16) constexpr uint8_t kBiteNeeded[16] = {16, 16, 16, 16, 16, 16, 16, 8,
                                                 16, 16, 16, 4,  16, 2,  1,  0};

/// By a domain of one to three values, the offsets of three rows that cover them.
template <uint32_t kRowLength>
struct RowOffsets {
  uint16_t of[16][4] = {};

  constexpr RowOffsets() {
    for (uint32_t domain = 1; domain < 16; ++domain) {
      for (uint32_t value = 0, found = 0; value < 4; ++value) {
        for (uint32_t slot = found; (domain >> value & 1U) != 0 && slot < 4; ++slot) {
          of[domain][slot] = static_cast<uint16_t>(value * kRowLength);
        }
        found += domain >> value & 1U;
      }
    }
  }
};

template <uint32_t kRowLength>
constexpr RowOffsets<kRowLength> kRowOffsets;

}  // namespace myrmex::core::four_values
