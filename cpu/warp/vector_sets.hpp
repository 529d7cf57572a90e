// `Warp::Sets` in vector registers, with a set in each element.
#pragma once

#include <hwy/highway.h>

#include "kernels/common/field_mask.hpp"
#include "kernels/common/set_weights.hpp"

namespace myrmex::core::MYRMEX_SIMD {

namespace hn = hwy::HWY_NAMESPACE;

template <class Field, uint32_t kBytes, uint32_t kMostMembers>
class SimdSets {
  using Tag = hn::CappedTag<Field, 64 / sizeof(Field)>;
  using ByteTag = hn::Repartition<uint8_t, Tag>;
  using SumTag = hn::Repartition<uint64_t, Tag>;
  using Part = hn::Vec<Tag>;
  static constexpr uint32_t kWidth = hn::MaxLanes(Tag());
  static constexpr uint32_t kParts = kBytes / sizeof(Field) / kWidth;
  /// One shuffle then maps every set to whatever a table of 16 says.
  static constexpr bool kSetsAreKeys = kMostMembers <= 4;

 public:
  static constexpr uint32_t kFields = kBytes / sizeof(Field);
  using Mask = FieldMask<kFields>;

  struct Sum {
    hn::Vec<SumTag> lanes = hn::Zero(SumTag());

    MYRMEX_INLINE void operator+=(const Sum& other) { lanes = hn::Add(lanes, other.lanes); }
  };

  MYRMEX_INLINE static SimdSets load(const Field* from) {
    return build([&](uint32_t part) { return hn::Load(Tag(), from + part * kWidth); });
  }
  MYRMEX_INLINE void store(Field* to) const {
    MYRMEX_UNROLL_FULLY
    for (uint32_t part = 0; part < kParts; ++part) {
      hn::Store(parts_[part], Tag(), to + part * kWidth);
    }
  }

  MYRMEX_INLINE SimdSets operator&(const SimdSets& other) const {
    return build([&](uint32_t part) { return hn::And(parts_[part], other.parts_[part]); });
  }
  [[nodiscard]] MYRMEX_INLINE SimdSets without(const SimdSets& other) const {
    return build([&](uint32_t part) { return hn::AndNot(other.parts_[part], parts_[part]); });
  }

  [[nodiscard]] MYRMEX_INLINE bool has_empty() const {
    Part least = parts_[0];
    MYRMEX_UNROLL_FULLY
    for (uint32_t part = 1; part < kParts; ++part) {
      least = hn::Min(least, parts_[part]);
    }
    return !hn::AllFalse(Tag(), hn::Eq(least, hn::Zero(Tag())));
  }
  [[nodiscard]] MYRMEX_INLINE Mask of_size(uint32_t size) const {
    const Part wanted = hn::Set(Tag(), static_cast<Field>(size));
    return mask_of([&](uint32_t part) { return hn::Eq(sizes(part), wanted); });
  }
  [[nodiscard]] MYRMEX_INLINE Mask differing_up_to(const SimdSets& other, uint32_t size) const {
    return mask_of([&](uint32_t part) {
      return hn::And(is_up_to(part, size), hn::Ne(parts_[part], other.parts_[part]));
    });
  }
  /// Those that differ from `other`, and whose entry in a table of 16 has a bit of `filter`.
  [[nodiscard]] MYRMEX_INLINE Mask
  differing_and_matching(const SimdSets& other, const uint8_t* table,
                         const SimdSets& filter) const requires kSetsAreKeys {
    return mask_of([&](uint32_t part) {
      const Part keys = hn::TableLookupBytes(hn::LoadDup128(Tag(), table), parts_[part]);
      return hn::And(hn::Ne(hn::And(keys, filter.parts_[part]), hn::Zero(Tag())),
                     hn::Ne(parts_[part], other.parts_[part]));
    });
  }
  [[nodiscard]] MYRMEX_INLINE bool has_members() const {
    Part all = parts_[0];
    MYRMEX_UNROLL_FULLY
    for (uint32_t part = 1; part < kParts; ++part) {
      all = hn::Or(all, parts_[part]);
    }
    return !hn::AllFalse(Tag(), hn::Ne(all, hn::Zero(Tag())));
  }
  [[nodiscard]] MYRMEX_INLINE SimdSets up_to_or(uint32_t size, const SimdSets& other) const {
    return build([&](uint32_t part) {
      return hn::IfThenElse(is_up_to(part, size), parts_[part], other.parts_[part]);
    });
  }

  template <class Weights>
  [[nodiscard]] MYRMEX_INLINE Sum weigh() const {
    Sum sum;
    MYRMEX_UNROLL_FULLY
    for (uint32_t part = 0; part < kParts; part += 2) {
      auto bytes = weights<Weights>(part);
      if constexpr (kParts > 1) {
        bytes = hn::Add(bytes, weights<Weights>(part + 1));
      }
      sum += Sum{hn::SumsOf8(bytes)};
    }
    return sum;
  }
  MYRMEX_INLINE static SumPair totals(const Sum& first, const Sum& second) {
    const uint64_t sums = total(SumTag(), hn::Or(first.lanes, hn::ShiftLeft<32>(second.lanes)));
    return {static_cast<uint32_t>(sums), static_cast<uint32_t>(sums >> 32U)};
  }

 private:
  /// Highway's SumOfLanes would go on to spread the sum over all lanes.
  template <class SomeTag>
  MYRMEX_INLINE static uint64_t total(SomeTag tag, hn::Vec<SomeTag> lanes) {
    if constexpr (hn::MaxLanes(SomeTag()) > 2) {
      const hn::Half<SomeTag> half;
      return total(half, hn::Add(hn::LowerHalf(half, lanes), hn::UpperHalf(half, lanes)));
    } else {
      return hn::GetLane(hn::SumOfLanes(tag, lanes));
    }
  }

  template <class Weights>
  MYRMEX_INLINE static auto look_up(Part keys) {
    return hn::TableLookupBytes(
        hn::LoadDup128(ByteTag(), kWeightTable<Weights, kSetsAreKeys>.entries),
        hn::BitCast(ByteTag(), keys));
  }

  [[nodiscard]] MYRMEX_INLINE Part sizes(uint32_t part) const {
    if constexpr (kSetsAreKeys) {
      return look_up<SetSize>(parts_[part]);
    } else {
      return hn::PopulationCount(parts_[part]);
    }
  }

  [[nodiscard]] MYRMEX_INLINE auto is_up_to(uint32_t part, uint32_t size) const {
    const hn::RebindToSigned<Tag> small;  // AVX2 compares only signed numbers.
    const auto above = hn::Set(small, static_cast<hwy::MakeSigned<Field>>(uint64_t{size} + 1));
    return hn::RebindMask(Tag(), hn::Lt(hn::BitCast(small, sizes(part)), above));
  }

  template <class Weights>
  [[nodiscard]] MYRMEX_INLINE auto weights(uint32_t part) const {
    Part keys = kSetsAreKeys ? parts_[part] : sizes(part);
    if constexpr (sizeof(Field) > 1) {  // A field's other bytes look up the 0 at the table's end.
      const auto bytes = hn::Min(hn::BitCast(ByteTag(), keys), hn::Set(ByteTag(), 15));
      keys =
          hn::Or(hn::BitCast(Tag(), bytes), hn::Set(Tag(), static_cast<Field>(0x0f0f0f0f0f0f0f00)));
    }
    return look_up<Weights>(keys);
  }

  template <class PartAt>
  MYRMEX_INLINE static SimdSets build(const PartAt& part_at) {
    SimdSets sets;
    MYRMEX_UNROLL_FULLY
    for (uint32_t part = 0; part < kParts; ++part) {
      sets.parts_[part] = part_at(part);
    }
    return sets;
  }

  template <class TestAt>
  MYRMEX_INLINE static Mask mask_of(const TestAt& test_at) {
    Mask mask;
    MYRMEX_UNROLL_FULLY
    for (uint32_t part = 0; part < kParts; ++part) {
      uint64_t bits = 0;
      hn::StoreMaskBits(Tag(), test_at(part), reinterpret_cast<uint8_t*>(&bits));
      mask.add(part * kWidth, bits);
    }
    return mask;
  }

  Part parts_[kParts];
};

}  // namespace myrmex::core::MYRMEX_SIMD
