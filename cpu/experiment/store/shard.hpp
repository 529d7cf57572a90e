#pragma once

#include <cstdint>

namespace myrmex::core {

/// One of `count` disjoint parts of an experiment. Each run has a fixed place on a line, and a
/// shard is a stretch of it, so shards of different counts can tell whether they overlap.
struct Shard {
  static constexpr uint64_t kPlaces = uint64_t{1} << 30U;

  uint32_t index = 0;
  uint32_t count = 1;

  [[nodiscard]] uint64_t first_place() const { return kPlaces * index / count; }
  [[nodiscard]] uint64_t end_place() const { return kPlaces * (index + 1) / count; }

  [[nodiscard]] bool owns(uint64_t cell_key, uint64_t run) const {
    // Steps of the golden ratio spread any number of runs evenly.
    const uint64_t place = (cell_key + run * 0x9e3779b97f4a7c15) >> 34U;
    return place >= first_place() && place < end_place();
  }
};

}  // namespace myrmex::core
