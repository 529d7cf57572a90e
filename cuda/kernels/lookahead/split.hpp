// Hands an open branch of one `lookahead` walker to another.
#pragma once

#include "kernels/common/gift.hpp"
#include "kernels/lookahead/tree_state.hpp"

namespace myrmex::core {

struct Split {
  /// The launch's parameters are a Gift for each warp.
  template <class Warp>
  MYRMEX_DEVICE static void serve(const Launch& launch, uint32_t warp) {
    const Gift gift = reinterpret_cast<const Gift*>(launch.parameters)[warp];
    const BinaryHeader shape = BinaryView(gift.donor->problem).shape;
    const TreeMemory from = memory_of(shape, *gift.donor);
    const TreeMemory to = memory_of(shape, *gift.heir);
    copy_state<Warp>(from.best, to.best, shape.variables * sizeof(Value));
    copy_state<Warp>(from.levels, to.levels, from.registers->depth * sizeof(Level));
    copy_state<Warp>(from.history, to.history, from.registers->history);
    copy_state<Warp>(gift.donor->hot, gift.heir->hot, gift.donor->hot_bytes);
    Warp::once([&] {
      gift.heir->problem = gift.donor->problem;
      gift.heir->progress = gift.donor->progress;
      if (gift.is_whole) {
        gift.donor->progress.handed_over = true;
        return;
      }
      gift.heir->progress.steps = 0;
      // The heir stands where the donor will, once it has refuted all that it keeps.
      TreeRegisters& heir = *to.registers;
      for (; heir.depth > heir.floor + 1; --heir.depth) {
        const Level& level = to.levels[heir.depth - 1];
        heir.unused |= level.is_first_use ? uint64_t{1} << level.value : 0;
      }
      heir.has_failed = true;
      ++from.registers->floor;
      --gift.donor->progress.open_branches;
    });
  }

 private:
  MYRMEX_DEVICE static TreeMemory memory_of(const BinaryHeader& shape, const Walker& walker) {
    Arena hot(walker.hot);
    Arena cold(walker.cold);
    return {shape, hot, cold};
  }
};

}  // namespace myrmex::core
