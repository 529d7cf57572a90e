#include "solvers/mac/dense_network.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "support/block.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solvers/mac/dense_network.cpp"
#include "solvers/simd_targets.hpp"
// After the choice of targets:
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace myrmex::core::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// `Mask` holds one domain. There is room for 64 * kGroups variables.
template <class Mask, uint32_t kGroups>
class DenseNetwork final : public Network {
 public:
  explicit DenseNetwork(const BinaryView& view)
      : view_(view),
        table_(view.shape.values * sizeof(Domains)),
        edge_weights_(view.shape.edges, 1) {
    domains_.fill(1);
    std::fill_n(table_.data(), table_.size(), std::byte{0});
    for (uint32_t variable = 0; variable < view.shape.variables; ++variable) {
      const uint32_t size = view.domain_size(variable);
      domains_[variable] = static_cast<Mask>(low_bits(size));
      Mask* const first_row = table_.as<Mask>() + view.first_value[variable] * kSlots;
      for (const Arc& arc : std::span(view.arcs_of(variable), view.degree(variable))) {
        const uint32_t* clashes = view.rows + arc.mirror_rows;
        Mask* const column = first_row + arc.neighbour;
        for (uint32_t value = 0; value < size; ++value) {
          column[value * kSlots] = static_cast<Mask>(clashes[value]);
        }
      }
      weighted_degree_[variable] = view.degree(variable);
      add(counted_, variable);
    }
    saved_.reserve(32);
  }

  DenseNetwork(const DenseNetwork&) = delete;
  DenseNetwork& operator=(const DenseNetwork&) = delete;
  ~DenseNetwork() override = default;

  bool make_consistent() override { return propagate(counted_); }

  std::optional<Decision> choose(const Assignment& preferred) override {
    count_only(undecided());
    uint64_t best = 0;
    for (uint32_t group = 0; group < kGroups; ++group) {
      for (uint64_t bits = counted_[group]; bits != 0; bits &= bits - 1) {
        const uint32_t variable = 64 * group + std::countr_zero(bits);
        const uint64_t urgency = weighted_degree_[variable] * kReciprocal[size_of(variable)];
        best = std::max(best, urgency << 8U | (255 - variable));
      }
    }
    if (best >> 8U == 0) {
      return std::nullopt;  // No constraint joins two undecided variables.
    }
    const uint32_t variable = 255 - best % 256;
    const bool available =
        !preferred.empty() && (domains_[variable] >> preferred[variable] & 1) != 0;
    return Decision{variable, available ? preferred[variable] : least_constraining(variable),
                    size_of(variable)};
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

  [[nodiscard]] Assignment solution() const override {
    Assignment values(view_.shape.variables);
    for (uint32_t variable = 0; variable < values.size(); ++variable) {
      values[variable] = lowest_bit(domains_[variable]);
    }
    return values;
  }

 private:
  static constexpr size_t kSlots = size_t{64} * kGroups;
  using Domains = std::array<Mask, kSlots>;
  using VariableSet = std::array<uint64_t, kGroups>;
  using Tag = hn::CappedTag<Mask, 64>;
  static constexpr size_t kWidth = hn::MaxLanes(Tag());
  static constexpr size_t kVectors = kSlots / kWidth;

  static constexpr auto kReciprocal = [] {
    std::array<uint64_t, 33> table{};
    for (size_t size = 1; size < table.size(); ++size) {
      table[size] = 720720 / size;  // Exact up to 16.
    }
    return table;
  }();

  static void add(VariableSet& set, uint32_t variable) {
    for (uint32_t group = 0; group < kGroups; ++group) {
      set[group] |= uint64_t{variable / 64 == group} << (variable % 64);
    }
  }

  template <class Test>
  HWY_INLINE static void add_lanes(VariableSet& set, size_t vector, Test passed) {
    uint64_t bits = 0;
    hn::StoreMaskBits(Tag(), passed, reinterpret_cast<uint8_t*>(&bits));
    set[vector * kWidth / 64] |= bits << (vector * kWidth % 64);
  }

  template <class Vector>
  HWY_INLINE static auto at_most_one_value(Vector domains) {
    return hn::Eq(hn::And(domains, hn::Sub(domains, hn::Set(Tag(), 1))), hn::Zero(Tag()));
  }

  /// The lowest member, or kSlots if there is none.
  HWY_INLINE static uint32_t first_of(const VariableSet& set) {
    uint32_t first = 0;
    for (uint32_t group = kGroups; group-- > 0;) {
      first = std::countr_zero(set[group]) + (first & -static_cast<uint32_t>(set[group] == 0));
    }
    return first;
  }

  [[nodiscard]] uint32_t size_of(uint32_t variable) const { return count_bits(domains_[variable]); }

  /// For every variable, its values that clash with this one.
  [[nodiscard]] const Mask* row(uint32_t variable, uint32_t value) const {
    return table_.as<Mask>() + (view_.first_value[variable] + value) * kSlots;
  }

  bool narrow(uint32_t variable, uint32_t kept) {
    domains_[variable] &= static_cast<Mask>(kept);
    VariableSet pending{};
    add(pending, variable);
    return propagate(pending);
  }

  HWY_INLINE bool propagate(VariableSet pending) {
    const Tag tag;
    VariableSet decided{};
    while (true) {
      // Decided variables prune the most, so they reach a failure soonest.
      for (uint32_t group = 0; group < kGroups; ++group) {
        decided[group] &= pending[group];
      }
      const uint32_t first_decided = first_of(decided);
      const uint32_t first_pending = first_of(pending);
      const uint32_t variable = first_decided < kSlots ? first_decided : first_pending;
      if (variable == kSlots) {
        return true;
      }
      for (uint32_t group = 0; group < kGroups; ++group) {
        pending[group] &= ~(uint64_t{variable / 64 == group} << (variable % 64));
      }

      // Most domains have one or two values, which the two ends cover without a branch.
      uint32_t values = domains_[variable];
      const uint32_t highest = 31 - std::countl_zero(values);
      const Mask* low_row = row(variable, lowest_bit(values));
      const Mask* high_row = row(variable, highest);
      hn::Vec<Tag> unsupported[kVectors];
      HWY_UNROLL(16)
      for (size_t vector = 0; vector < kVectors; ++vector) {
        unsupported[vector] = hn::And(hn::Load(tag, low_row + vector * kWidth),
                                      hn::Load(tag, high_row + vector * kWidth));
      }
      for (values &= (values - 1) & ~(1U << highest); values != 0; values &= values - 1) {
        const Mask* middle_row = row(variable, lowest_bit(values));
        HWY_UNROLL(16)
        for (size_t vector = 0; vector < kVectors; ++vector) {
          unsupported[vector] =
              hn::And(unsupported[vector], hn::Load(tag, middle_row + vector * kWidth));
        }
      }

      auto smallest = hn::Set(tag, 1);
      VariableSet unchanged{};
      decided = {};
      HWY_UNROLL(16)
      for (size_t vector = 0; vector < kVectors; ++vector) {
        const auto before = hn::LoadU(tag, domains_.data() + vector * kWidth);
        const auto after = hn::AndNot(unsupported[vector], before);
        hn::StoreU(after, tag, domains_.data() + vector * kWidth);
        smallest = hn::Min(smallest, after);
        add_lanes(unchanged, vector, hn::Eq(before, after));
        add_lanes(decided, vector, at_most_one_value(after));
      }
      if (!hn::AllFalse(tag, hn::Eq(smallest, hn::Zero(tag)))) {
        blame(variable);
        return false;
      }
      for (uint32_t group = 0; group < kGroups; ++group) {
        pending[group] |= ~unchanged[group];
      }
    }
  }

  /// Raises the weight of the constraint through which `culprit` emptied a domain.
  void blame(uint32_t culprit) {
    const Arc* arc = view_.arcs_of(culprit);
    while (domains_[arc->neighbour] != 0) {
      ++arc;
    }
    ++edge_weights_[arc->edge];
    weighted_degree_[culprit] += counted_[arc->neighbour / 64] >> (arc->neighbour % 64) & 1U;
    weighted_degree_[arc->neighbour] += counted_[culprit / 64] >> (culprit % 64) & 1U;
  }

  [[nodiscard]] VariableSet undecided() const {
    VariableSet set{};
    HWY_UNROLL(16)
    for (size_t vector = 0; vector < kVectors; ++vector) {
      add_lanes(set, vector,
                hn::Not(at_most_one_value(hn::LoadU(Tag(), domains_.data() + vector * kWidth))));
    }
    return set;
  }

  /// Makes the weighted degrees count the constraints to these variables alone.
  void count_only(const VariableSet& variables) {
    for (uint32_t group = 0; group < kGroups; ++group) {
      for (uint64_t bits = counted_[group] ^ variables[group]; bits != 0; bits &= bits - 1) {
        const uint32_t variable = 64 * group + std::countr_zero(bits);
        const uint64_t sign = (variables[group] >> (variable % 64) & 1U) * 2 - 1;
        for (const Arc& arc : std::span(view_.arcs_of(variable), view_.degree(variable))) {
          weighted_degree_[arc.neighbour] += sign * edge_weights_[arc.edge];
        }
      }
    }
    counted_ = variables;
  }

  /// The value that would narrow the fewest other domains.
  [[nodiscard]] uint32_t least_constraining(uint32_t variable) const {
    const Tag tag;
    size_t best = 0;
    for (uint32_t values = domains_[variable]; values != 0; values &= values - 1) {
      const Mask* clashes = row(variable, lowest_bit(values));
      size_t spared = 0;
      HWY_UNROLL(16)
      for (size_t slot = 0; slot < kSlots; slot += kWidth) {
        const auto lost = hn::And(hn::Load(tag, clashes + slot), hn::LoadU(tag, &domains_[slot]));
        spared += hn::CountTrue(tag, hn::Eq(lost, hn::Zero(tag)));
      }
      best = std::max(best, spared * 32 + 31 - lowest_bit(values));
    }
    return 31 - best % 32;
  }

  BinaryView view_;
  Block table_;
  alignas(64) Domains domains_;
  std::vector<Domains> saved_;
  std::vector<uint64_t> edge_weights_;
  std::array<uint64_t, kSlots> weighted_degree_{};
  VariableSet counted_{};
};

template <class Mask>
std::unique_ptr<Network> make_with_mask(const BinaryView& view) {
  if (view.shape.variables <= 64) {
    return std::make_unique<DenseNetwork<Mask, 1>>(view);
  }
  if (view.shape.variables <= 128) {
    return std::make_unique<DenseNetwork<Mask, 2>>(view);
  }
  return std::make_unique<DenseNetwork<Mask, 4>>(view);
}

std::unique_ptr<Network> make_for_target(const BinaryView& view) {
  return view.shape.largest_domain <= 8    ? make_with_mask<uint8_t>(view)
         : view.shape.largest_domain <= 16 ? make_with_mask<uint16_t>(view)
                                           : make_with_mask<uint32_t>(view);
}

}  // namespace myrmex::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace myrmex::core {

HWY_EXPORT(make_for_target);

bool suits_dense_network(const BinaryHeader& shape) {
  if (shape.variables == 0 || shape.variables > 256 || shape.largest_domain > 32) {
    return false;
  }
  // A revision costs a step per 32 bytes of domains here, and a step per neighbour otherwise.
  const uint32_t bytes = std::bit_ceil(std::max(shape.variables, 64U)) *
                         std::bit_ceil(std::max(shape.largest_domain, 8U)) / 8;
  return bytes / 32 <= 8 + 4 * shape.edges / shape.variables;
}

std::unique_ptr<Network> make_dense_network(const BinaryView& view) {
  return HWY_DYNAMIC_DISPATCH(make_for_target)(view);
}

}  // namespace myrmex::core
#endif
