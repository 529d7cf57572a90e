#include "methods/mac/dense_network.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "kernels/common/set_weights.hpp"
#include "methods/mac/dense_weights.hpp"
#include "support/assert.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "methods/mac/dense_network.cpp"
#include "support/simd_targets.hpp"
// After the choice of targets:
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

// Unrolled loops let the compiler keep the vectors in registers, of which narrow targets have too
// few.
#undef MYRMEX_UNROLL_VECTORS
#if HWY_TARGET <= HWY_AVX2
#define MYRMEX_UNROLL_VECTORS HWY_UNROLL(4)
#else
#define MYRMEX_UNROLL_VECTORS HWY_UNROLL(1)
#endif

HWY_BEFORE_NAMESPACE();
namespace myrmex::core::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// A domain has at most `kValues` values. There is room for 64 * kGroups variables.
template <uint32_t kValues, uint32_t kGroups>
class DenseNetwork final : public Network {
  using Field = hwy::UnsignedFromSize<(kValues + 7) / 8>;

 public:
  explicit DenseNetwork(const BinaryView& view) : view_(view), weights_(view_) {
    MYRMEX_ASSERT(view.shape.field_bytes == sizeof(Field) && view.shape.fields_per_row == kSlots);
    MYRMEX_ASSERT(view.shape.largest_domain <= kValues && view.shape.variables <= kSlots);
    domains_.fill(1);
    for (uint32_t variable = 0; variable < view.shape.variables; ++variable) {
      domains_[variable] = static_cast<Field>(low_bits(view.domain_size(variable)));
      first_rows_[variable] = view.clash_row<Field>(variable, 0);
    }
    constexpr size_t kUsualDepth = 32;  // A deeper search only has to reallocate.
    saved_.reserve(kUsualDepth);
  }

  DenseNetwork(const DenseNetwork&) = delete;
  DenseNetwork& operator=(const DenseNetwork&) = delete;
  ~DenseNetwork() override = default;

  bool make_consistent() override {
    VariableSet all{};
    for (uint32_t variable = 0; variable < view_.shape.variables; ++variable) {
      all[variable / 64] |= uint64_t{1} << (variable % 64);
    }
    return propagate(all);
  }

  std::optional<Decision> choose(const Assignment& preferred) override {
    const auto variable = choose_by_weight();
    if (!variable) {
      return std::nullopt;
    }
    const Field domain = domains_[*variable];
    const bool available = !preferred.empty() && (domain >> preferred[*variable] & 1) != 0;
    return Decision{*variable, available ? preferred[*variable] : least_constraining(*variable),
                    count_bits(domain)};
  }

  bool decide(const Decision& decision) override {
    MYRMEX_ASSERT((domains_[decision.variable] >> decision.value & 1) != 0);
    saved_.push_back(domains_);
    return narrow(decision.variable, 1U << decision.value);
  }

  void undo() override {
    MYRMEX_ASSERT(!saved_.empty());
    domains_ = saved_.back();
    saved_.pop_back();
  }

  bool refute(const Decision& decision) override {
    return narrow(decision.variable, ~(1U << decision.value));
  }

  [[nodiscard]] Assignment solution() const override {
    Assignment values(view_.shape.variables);
    for (uint32_t variable = 0; variable < values.size(); ++variable) {
      MYRMEX_ASSERT(domains_[variable] != 0);
      values[variable] = lowest_bit(domains_[variable]);
    }
    return values;
  }

 private:
  static constexpr size_t kSlots = size_t{64} * kGroups;
  using Domains = std::array<Field, kSlots>;
  using VariableSet = std::array<uint64_t, kGroups>;
  using Tag = hn::CappedTag<Field, 64>;
  using Vector = hn::Vec<Tag>;
  static constexpr size_t kWidth = hn::MaxLanes(Tag());
  /// One shuffle maps all the domains of four bits to whatever a table of 16 says.
  static constexpr bool kLooksUpDomains = kValues == 4 && HWY_TARGET != HWY_SCALAR;
  /// The largest domains of the second kind of round. One that has changed is not full.
  static constexpr uint32_t kLargestRevised = std::min(4U, kValues - 1);

  /// Calls `visit` with the first slot of each vector.
  template <class Visit>
  HWY_INLINE static void for_each_vector(const Visit& visit) {
    MYRMEX_UNROLL_VECTORS
    for (size_t slot = 0; slot < kSlots; slot += kWidth) {
      visit(slot);
    }
  }

  template <class Visit>
  HWY_INLINE static void for_each_member(const VariableSet& set, const Visit& visit) {
    HWY_UNROLL(2)
    for (uint32_t group = 0; group < kGroups; ++group) {
      for (uint64_t bits = set[group]; bits != 0; bits &= bits - 1) {
        visit(64 * group + std::countr_zero(bits));
      }
    }
  }

  /// The variables for which `test(slot)` is true in their lane.
  template <class Test>
  HWY_INLINE static VariableSet those_with(const Test& test) {
    VariableSet set{};
    for_each_vector([&](size_t slot) HWY_ATTR {
      uint64_t bits = 0;
      hn::StoreMaskBits(Tag(), test(slot), reinterpret_cast<uint8_t*>(&bits));
      set[slot / 64] |= bits << (slot % 64);
    });
    return set;
  }

  [[nodiscard]] HWY_INLINE Vector domains_at(size_t slot) const {
    return hn::Load(Tag(), &domains_[slot]);
  }
  [[nodiscard]] HWY_INLINE Vector sizes_at(size_t slot) const {
    if constexpr (kLooksUpDomains) {
      return hn::TableLookupBytes(hn::LoadDup128(Tag(), kWeightTable<SetSize, true>.entries),
                                  domains_at(slot));
    } else {
      return hn::PopulationCount(domains_at(slot));
    }
  }

  /// For every variable, its values that clash with this one.
  [[nodiscard]] HWY_INLINE const Field* row(uint32_t variable, uint32_t value) const {
    return first_rows_[variable] + value * kSlots;
  }

  bool narrow(uint32_t variable, uint32_t kept) {
    domains_[variable] &= static_cast<Field>(kept);
    VariableSet pending{};
    for (uint32_t group = 0; group < kGroups; ++group) {
      pending[group] = uint64_t{variable / 64 == group} << (variable % 64);
    }
    return propagate(pending);
  }

  /// In rounds, so that no revision waits for another. Small domains prune the most, and go first.
  HWY_NOINLINE bool propagate(VariableSet pending) {
    VariableSet round{};
    const auto take_up_to = [&](Field size) HWY_ATTR {
      round = those_with([&](size_t slot) HWY_ATTR {
        return hn::Lt(sizes_at(slot), hn::Set(Tag(), static_cast<Field>(size + 1)));
      });
      uint64_t any = 0;
      for (uint32_t group = 0; group < kGroups; ++group) {
        any |= round[group] &= pending[group];
      }
      return any != 0;
    };
    while (true) {
      Vector left[kSlots / kWidth];
      for_each_vector([&](size_t slot) HWY_ATTR { left[slot / kWidth] = domains_at(slot); });
      if (take_up_to(2)) {
        for_each_member(round, [&](uint32_t variable) HWY_ATTR { revise<2>(variable, left); });
      } else if (take_up_to(kLargestRevised)) {
        for_each_member(
            round, [&](uint32_t variable) HWY_ATTR { revise<kLargestRevised>(variable, left); });
      } else if (take_up_to(32)) {
        for_each_member(round, [&](uint32_t variable) HWY_ATTR { revise<0>(variable, left); });
      } else {
        return true;
      }
      const VariableSet changed = those_with(
          [&](size_t slot) HWY_ATTR { return hn::Ne(left[slot / kWidth], domains_at(slot)); });
      auto smallest = left[0];
      for_each_vector([&](size_t slot) HWY_ATTR {
        smallest = hn::Min(smallest, left[slot / kWidth]);
        hn::Store(left[slot / kWidth], Tag(), &domains_[slot]);
      });
      if (!hn::AllFalse(Tag(), hn::Eq(smallest, hn::Zero(Tag())))) {
        return blame(round);
      }
      for (uint32_t group = 0; group < kGroups; ++group) {
        pending[group] = (pending[group] & ~round[group]) | changed[group];
      }
    }
  }

  /// Takes from `left` what clashes with all the variable's values. With `kMost` values at most,
  /// reading a row twice is quicker than a branch. 0 is for any number.
  template <uint32_t kMost>
  HWY_INLINE void revise(uint32_t variable, Vector* left) const {
    uint32_t values = domains_[variable];
    const uint32_t highest = 31 ^ std::countl_zero(values | 1U);
    Vector lost[kSlots / kWidth];
    for_each_vector([&](size_t slot) HWY_ATTR {
      lost[slot / kWidth] = hn::Load(Tag(), row(variable, highest) + slot);
    });
    HWY_UNROLL(3)
    for (uint32_t count = kMost > 0 ? kMost : count_bits(values); count > 1; --count) {
      const Field* clashes = row(variable, lowest_bit(values));
      for_each_vector([&](size_t slot) HWY_ATTR {
        lost[slot / kWidth] = hn::And(lost[slot / kWidth], hn::Load(Tag(), clashes + slot));
      });
      values = (values & (values - 1)) | 1U << highest;
    }
    for_each_vector([&](size_t slot) HWY_ATTR {
      left[slot / kWidth] = hn::AndNot(lost[slot / kWidth], left[slot / kWidth]);
    });
  }

  /// Raises the weights of the constraints between an empty domain and the last round. Is false.
  HWY_NOINLINE bool blame(const VariableSet round) {
    const auto emptied =
        static_cast<uint32_t>(std::find(domains_.begin(), domains_.end(), 0) - domains_.begin());
    for (const Arc& arc : std::span(view_.arcs_of(emptied), view_.degree(emptied))) {
      if ((round[arc.neighbour / 64] >> (arc.neighbour % 64) & 1U) != 0) {
        weights_.blame(emptied, arc);
      }
    }
    return false;
  }

  std::optional<uint32_t> choose_by_weight() {
    const VariableSet undecided =
        those_with([&](size_t slot) HWY_ATTR { return hn::Ne(sizes_at(slot), hn::Set(Tag(), 1)); });
    std::array<uint8_t, kSlots> sizes;
    for_each_member(undecided, [&](uint32_t variable) HWY_ATTR {
      sizes[variable] = static_cast<uint8_t>(count_bits(domains_[variable]));
    });
    return weights_.choose(undecided, sizes.data());
  }

  /// The sum of the pressures on the domains, once this value has narrowed them.
  [[nodiscard]] HWY_INLINE uint32_t pressure_after(const Field* clashes) const {
    const auto left_at = [&](size_t slot) HWY_ATTR {
      return hn::AndNot(hn::Load(Tag(), clashes + slot), domains_at(slot));
    };
#if HWY_TARGET == HWY_SCALAR
    uint32_t sum = 0;
    for_each_vector(
        [&](size_t slot) { sum += Pressure::of(count_bits(hn::GetLane(left_at(slot)))); });
    return sum;
#else
    const hn::Repartition<uint8_t, Tag> bytes;
    const hn::Repartition<uint64_t, Tag> totals;
    auto sums = hn::Zero(totals);
    for_each_vector([&](size_t slot) HWY_ATTR {
      Vector keys = kLooksUpDomains ? left_at(slot) : hn::PopulationCount(left_at(slot));
      if constexpr (sizeof(Field) > 1) {  // A field's other bytes look up the 0 at the table's end.
        keys = hn::Or(hn::Min(keys, hn::Set(Tag(), 15)),
                      hn::Set(Tag(), static_cast<Field>(0x0f0f0f00)));
      }
      sums =
          hn::Add(sums, hn::SumsOf8(hn::TableLookupBytes(
                            hn::LoadDup128(bytes, kWeightTable<Pressure, kLooksUpDomains>.entries),
                            hn::BitCast(bytes, keys))));
    });
    return static_cast<uint32_t>(hn::GetLane(hn::SumOfLanes(totals, sums)));
#endif
  }

  [[nodiscard]] HWY_NOINLINE uint32_t least_constraining(uint32_t variable) const {
    uint32_t best = ~0U;
    for (uint32_t values = domains_[variable]; values != 0; values &= values - 1) {
      const uint32_t value = lowest_bit(values);
      best = std::min(best, pressure_after(row(variable, value)) * 32 + value);
    }
    return best % 32;
  }

  alignas(64) Domains domains_;
  std::array<const Field*, kSlots> first_rows_;
  BinaryView view_;
  std::vector<Domains> saved_;
  DenseWeights weights_;
};

template <uint32_t kValues>
std::unique_ptr<Network> make_with_values(const BinaryView& view) {
  if (view.shape.fields_per_row == 64) {
    return std::make_unique<DenseNetwork<kValues, 1>>(view);
  }
  if (view.shape.fields_per_row == 128) {
    return std::make_unique<DenseNetwork<kValues, 2>>(view);
  }
  return std::make_unique<DenseNetwork<kValues, 4>>(view);
}

std::unique_ptr<Network> make_for_target(const BinaryView& view) {
  switch (view.shape.field_bytes) {
    case 1:  // Domains of four bits can be looked up by a shuffle.
      return view.shape.largest_domain <= 4 ? make_with_values<4>(view) : make_with_values<8>(view);
    case 2:
      return make_with_values<16>(view);
    default:
      return make_with_values<32>(view);
  }
}

}  // namespace myrmex::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace myrmex::core {

std::unique_ptr<Network> make_dense_network(const BinaryView& view, SimdLevel level) {
  // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): it loses track of the unique_ptr
  return MYRMEX_BUILD_FOR(level, make_for_target)(view);
}

}  // namespace myrmex::core
#endif
