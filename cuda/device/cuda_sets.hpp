// `Warp::Sets` on a GPU. Each lane keeps a few neighbouring sets in one register, so the warp loads
// them all with one request.
#pragma once

#include <cstring>
#include <type_traits>

#include "kernels/common/field_mask.hpp"
#include "kernels/common/packed_sets.hpp"
#include "kernels/common/walker.hpp"

namespace myrmex::core {

template <class Warp, class Field, uint32_t kBytes>
class CudaSets {
  static_assert(kBytes == 2 * kLanes || kBytes == 4 * kLanes || kBytes == 8 * kLanes);
  using Word = std::conditional_t<kBytes == 2 * kLanes, uint16_t,
                                  std::conditional_t<kBytes == 4 * kLanes, uint32_t, uint64_t>>;
  using Packed = PackedSets<Field, Word>;

 public:
  static constexpr uint32_t kFields = kBytes / sizeof(Field);
  using Mask = FieldMask<kFields>;
  using Sum = uint32_t;

  MYRMEX_DEVICE static CudaSets load(const Field* from) {
    return CudaSets(static_cast<Word>(Warp::load(reinterpret_cast<const Word*>(from))));
  }
  MYRMEX_DEVICE void store(Field* to) const { Warp::store(reinterpret_cast<Word*>(to), word_); }

  MYRMEX_DEVICE CudaSets operator&(CudaSets other) const { return CudaSets(word_ & other.word_); }
  [[nodiscard]] MYRMEX_DEVICE CudaSets without(CudaSets other) const {
    return CudaSets(word_ & static_cast<Word>(~other.word_));
  }

  [[nodiscard]] MYRMEX_DEVICE bool has_empty() const {
    return Warp::ballot(Packed::flag_not_zero(word_) != Packed::kOnes) != 0;
  }
  [[nodiscard]] MYRMEX_DEVICE Mask of_size(uint32_t size) const {
    return mask_of(Packed::flag_of_size(word_, size));
  }
  [[nodiscard]] MYRMEX_DEVICE Mask differing_up_to(CudaSets other, uint32_t size) const {
    return mask_of(Packed::flag_up_to(word_, size) & Packed::flag_not_zero(word_ ^ other.word_));
  }
  [[nodiscard]] MYRMEX_DEVICE CudaSets up_to_or(uint32_t size, CudaSets other) const {
    return CudaSets(Packed::blend(Packed::flag_up_to(word_, size), word_, other.word_));
  }

  template <class Weights>
  [[nodiscard]] MYRMEX_DEVICE Sum weigh() const {
    return Packed::template weigh<Weights>(word_);
  }
  MYRMEX_DEVICE static SumPair totals(Sum first, Sum second) {
    return {Warp::total(first), Warp::total(second)};
  }

 private:
  MYRMEX_DEVICE explicit CudaSets(Word word) : word_(word) {}

  /// For each 32 fields, every lane fetches the flag of one and votes with it.
  MYRMEX_DEVICE static Mask mask_of(Word flags) {
    Mask mask;
    if (Warp::ballot(flags != 0) == 0) {
      return mask;
    }
    const uint32_t own = Packed::bits_of(flags);
    MYRMEX_UNROLL_FULLY
    for (uint32_t first = 0; first < kFields; first += kLanes) {
      const uint32_t field = first + Warp::lane();
      const uint32_t bits = Warp::broadcast(own, field / Packed::kFields);
      mask.add(first, Warp::ballot((bits >> (field % Packed::kFields) & 1U) != 0));
    }
    return mask;
  }

  Word word_;
};

}  // namespace myrmex::core
