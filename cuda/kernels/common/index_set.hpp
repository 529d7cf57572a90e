#pragma once

#include "kernels/common/walker.hpp"

namespace myrmex::core {

/// A set of small integers with constant-time insertion, removal and uniform choice. Its size
/// lives in the kernel's registers, so the caller passes it in. A size of 0 empties it, whatever
/// its memory holds. The whole warp inserts an item that is absent, or erases one that is present.
struct IndexSet {
  uint32_t* members;
  uint32_t* slot_of;

  MYRMEX_INLINE IndexSet(Arena& memory, uint32_t capacity)
      : members(memory.take<uint32_t>(capacity)), slot_of(memory.take<uint32_t>(capacity)) {}

  /// The capacity, as the Arena has rounded it up.
  [[nodiscard]] MYRMEX_DEVICE uint32_t room() const {
    return static_cast<uint32_t>(slot_of - members);
  }

  template <class Warp>
  MYRMEX_DEVICE void insert(uint32_t item, uint32_t& size) const {
    MYRMEX_ASSERT(item < room() && size < room());
    const uint32_t slot = size++;
    Warp::once([&] {
      members[slot] = item;
      slot_of[item] = slot;
    });
  }

  template <class Warp>
  MYRMEX_DEVICE void erase(uint32_t item, uint32_t& size) const {
    MYRMEX_ASSERT(item < room() && slot_of[item] < size && members[slot_of[item]] == item);
    const uint32_t last_slot = --size;
    Warp::once([&] {
      const uint32_t last = members[last_slot];
      const uint32_t slot = slot_of[item];
      members[slot] = last;
      slot_of[last] = slot;
    });
  }
};

}  // namespace myrmex::core
