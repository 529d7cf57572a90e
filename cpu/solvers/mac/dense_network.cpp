#include "solvers/mac/dense_network.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "solvers/mac/dense_weights.hpp"
#include "solvers/mac/lookahead.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solvers/mac/dense_network.cpp"
#include "solvers/simd_targets.hpp"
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
  DenseNetwork(const BinaryView& view, Branching branching) : view_(view), branching_(branching) {
    domains_.fill(1);
    for (uint32_t variable = 0; variable < view.shape.variables; ++variable) {
      domains_[variable] = static_cast<Field>(low_bits(view.domain_size(variable)));
      first_rows_[variable] = view.clash_row<Field>(variable, 0);
    }
    saved_.reserve(32);
    set_looks_ahead(branching == Branching::lookahead);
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
    const auto variable = looks_ahead_ ? choose_by_lookahead() : choose_by_weight();
    if (!variable) {
      return std::nullopt;
    }
    const Field domain = domains_[*variable];
    const bool available = !preferred.empty() && (domain >> preferred[*variable] & 1) != 0;
    return Decision{*variable, available ? preferred[*variable] : least_constraining(*variable),
                    count_bits(domain)};
  }

  bool decide(const Decision& decision) override {
    saved_.push_back(domains_);
    return narrow(decision.variable, 1U << decision.value);
  }

  void undo() override {
    domains_ = saved_.back();
    saved_.pop_back();
  }

  bool refute(const Decision& decision) override {
    return narrow(decision.variable, ~(1U << decision.value));
  }

  [[nodiscard]] bool is_on_trial() const override {
    return branching_ == Branching::lookahead && !looks_ahead_;
  }
  void note_restart() override { set_looks_ahead(is_on_trial()); }

  [[nodiscard]] Assignment solution() const override {
    Assignment values(view_.shape.variables);
    for (uint32_t variable = 0; variable < values.size(); ++variable) {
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
  /// A domain that has changed is not full.
  static constexpr uint32_t kLargestRevised = std::min(lookahead::kLargestRevised, kValues - 1);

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
      return hn::TableLookupBytes(hn::LoadDup128(Tag(), lookahead::kSizeOfDomain.data()),
                                  domains_at(slot));
    } else {
      return hn::PopulationCount(domains_at(slot));
    }
  }

  /// For every variable, its values that clash with this one.
  [[nodiscard]] HWY_INLINE const Field* row(uint32_t variable, uint32_t value) const {
    return first_rows_[variable] + value * kSlots;
  }

  void set_looks_ahead(bool looks_ahead) {
    looks_ahead_ = looks_ahead;
    if (!looks_ahead && !weights_) {
      weights_ = std::make_unique<DenseWeights>(view_);
    }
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
      } else if (!looks_ahead_ && take_up_to(32)) {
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
        return looks_ahead_ ? false : blame(round);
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
        weights_->blame(emptied, arc);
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
    return weights_->choose(undecided, sizes.data());
  }

  /// The sum of lookahead::kPressure over the domains, without the values in `lost(slot)`. Two such
  /// sums share a reduction, and the first comes in the high half.
  template <class... Lost>
  [[nodiscard]] HWY_INLINE uint64_t pressure_without(const Lost&... lost) const {
#if HWY_TARGET == HWY_SCALAR
    uint64_t sums = 0;
    const auto add = [&](const auto& lost_at) {
      sums <<= 32U;
      for_each_vector([&](size_t slot) {
        sums += lookahead::kPressure[std::min(
            count_bits(hn::GetLane(hn::AndNot(lost_at(slot), domains_at(slot)))), 15U)];
      });
    };
    (add(lost), ...);
    return sums;
#else
    const hn::Repartition<uint64_t, Tag> totals;
    auto sums = hn::Zero(totals);
    const auto add = [&](const auto& lost_at) HWY_ATTR {
      sums = hn::ShiftLeft<32>(sums);
      MYRMEX_UNROLL_VECTORS
      for (size_t slot = 0; slot < kSlots; slot += 2 * kWidth) {
        auto bytes = pressures_of(hn::AndNot(lost_at(slot), domains_at(slot)));
        if constexpr (kWidth < kSlots) {
          const size_t next = slot + kWidth;
          bytes = hn::Add(bytes, pressures_of(hn::AndNot(lost_at(next), domains_at(next))));
        }
        sums = hn::Add(sums, hn::SumsOf8(bytes));
      }
    };
    (add(lost), ...);
    return hn::GetLane(hn::SumOfLanes(totals, sums));
#endif
  }

#if HWY_TARGET != HWY_SCALAR
  /// As bytes.
  [[nodiscard]] HWY_INLINE static auto pressures_of(Vector domains) {
    const hn::Repartition<uint8_t, Tag> bytes;
    Vector keys = kLooksUpDomains ? domains : hn::PopulationCount(domains);
    if constexpr (sizeof(Field) > 1) {  // A field's other bytes look up the 0 at the table's end.
      keys =
          hn::Or(hn::Min(keys, hn::Set(Tag(), 15)), hn::Set(Tag(), static_cast<Field>(0x0f0f0f00)));
    }
    const auto& table = kLooksUpDomains ? lookahead::kPressureOfDomain : lookahead::kPressure;
    return hn::TableLookupBytes(hn::LoadDup128(bytes, table.data()), hn::BitCast(bytes, keys));
  }
#endif

  /// Calls `visit(value, pressure)` with the pressure after each of the variable's values.
  template <class Visit>
  HWY_INLINE void for_each_pressure(uint32_t variable, const Visit& visit) const {
    const auto clashes_with = [&](uint32_t value) HWY_ATTR {
      return [clashes = row(variable, value)](size_t slot)
                 HWY_ATTR { return hn::Load(Tag(), clashes + slot); };
    };
    for (uint32_t values = domains_[variable]; values != 0; values &= values - 1) {
      const uint32_t first = lowest_bit(values);
      values &= values - 1;
      if (values == 0) {
        visit(first, static_cast<uint32_t>(pressure_without(clashes_with(first))));
        break;
      }
      const uint32_t second = lowest_bit(values);
      const uint64_t sums = pressure_without(clashes_with(first), clashes_with(second));
      visit(first, static_cast<uint32_t>(sums >> 32U));
      visit(second, static_cast<uint32_t>(sums));
    }
  }

  /// Of the variables with the smallest domains, the one whose subtrees look smallest together.
  [[nodiscard]] std::optional<uint32_t> choose_by_lookahead() const {
    const uint64_t now = pressure_without([](size_t /*slot*/) HWY_ATTR { return hn::Zero(Tag()); });
    uint64_t best = ~uint64_t{0};
    uint32_t tried = 0;
    for (uint32_t size = 2;
         size <= view_.shape.largest_domain && tried < lookahead::kEnoughCandidates; ++size) {
      const auto wanted = hn::Set(Tag(), static_cast<Field>(size));
      const VariableSet candidates =
          those_with([&](size_t slot) HWY_ATTR { return hn::Eq(sizes_at(slot), wanted); });
      for_each_member(candidates, [&](uint32_t variable) HWY_ATTR {
        float tree = 0;
        for_each_pressure(variable, [&](uint32_t /*value*/, uint32_t pressure) HWY_ATTR {
          tree += lookahead::kSubtreeSize[std::min<size_t>(pressure - now,
                                                           lookahead::kSubtreeSize.size() - 1)];
        });
        best = std::min(best, uint64_t{std::bit_cast<uint32_t>(tree)} << 8U | variable);
        ++tried;
      });
    }
    return tried > 0 ? std::optional<uint32_t>(best % 256) : std::nullopt;
  }

  [[nodiscard]] HWY_NOINLINE uint32_t least_constraining(uint32_t variable) const {
    uint32_t best = ~0U;
    for_each_pressure(variable, [&](uint32_t value, uint32_t pressure)
                                    HWY_ATTR { best = std::min(best, pressure * 32 + value); });
    return best % 32;
  }

  alignas(64) Domains domains_;
  std::array<const Field*, kSlots> first_rows_;
  BinaryView view_;
  std::vector<Domains> saved_;
  std::unique_ptr<DenseWeights> weights_;
  Branching branching_;
  bool looks_ahead_ = false;
};

template <uint32_t kValues>
std::unique_ptr<Network> make_with_values(const BinaryView& view, Branching branching) {
  if (view.shape.fields_per_row == 64) {
    return std::make_unique<DenseNetwork<kValues, 1>>(view, branching);
  }
  if (view.shape.fields_per_row == 128) {
    return std::make_unique<DenseNetwork<kValues, 2>>(view, branching);
  }
  return std::make_unique<DenseNetwork<kValues, 4>>(view, branching);
}

std::unique_ptr<Network> make_for_target(const BinaryView& view, Branching branching) {
  const uint32_t values = view.shape.largest_domain;
  return values <= 4    ? make_with_values<4>(view, branching)
         : values <= 8  ? make_with_values<8>(view, branching)
         : values <= 16 ? make_with_values<16>(view, branching)
                        : make_with_values<32>(view, branching);
}

}  // namespace myrmex::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace myrmex::core {

std::unique_ptr<Network> make_dense_network(const BinaryView& view, Branching branching,
                                            SimdLevel level) {
  return MYRMEX_BUILD_FOR(level, make_for_target)(view, branching);
}

}  // namespace myrmex::core
#endif
