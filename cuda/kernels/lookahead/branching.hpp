// Which variable and value to decide next. The choice depends on nothing but its arguments.
#pragma once

#include <cstring>

#include "kernels/lookahead/domains.hpp"

namespace myrmex::core {

struct Branch {
  static constexpr uint32_t kNone = ~0U >> 8U;

  uint32_t variable = kNone;  ///< `kNone` if every domain has one value.
  uint32_t value = 0;
};

template <class Warp, class SomeDomains>
class Branching {
 public:
  MYRMEX_DEVICE explicit Branching(const SomeDomains& domains)
      : domains_(domains), pressure_(domains.pressure()) {}

  /// Of the variables with the smallest domains, the one whose subtrees look smallest together.
  [[nodiscard]] MYRMEX_DEVICE Branch look_ahead(uint32_t largest_domain,
                                                uint32_t most_candidates) const {
    uint32_t tried = 0;
    const auto is_wanted = [&] { return tried < most_candidates; };
    // Most candidates have two values. A product ranks those as well as `rate` does, and sooner.
    uint64_t best_pair = 0;
    domains_.for_each_of_size(2, is_wanted, [&](uint32_t variable) MYRMEX_HOT {
      const auto values = domains_.of(variable);
      const SumPair after =
          domains_.pressure_after(variable, SomeDomains::first_of(values), highest_bit(values));
      const uint64_t product = uint64_t{after.first - pressure_ + kLeastFactor} *
                               (after.second - pressure_ + kLeastFactor);
      best_pair = larger(best_pair, product * (kVariableBits + 1) + variable);
      ++tried;
    });
    uint64_t best = tried > 0 ? rate(best_pair & kVariableBits) : ~uint64_t{0};
    for (uint32_t size = 3; size <= largest_domain && tried < kEnoughCandidates; ++size) {
      domains_.for_each_of_size(size, is_wanted, [&](uint32_t variable) MYRMEX_HOT {
        best = smaller(best, rate(variable));
        ++tried;
      });
    }
    return branch_of(best);
  }

  /// Of the suspects that are undecided, the one with the most blame for each of its values.
  [[nodiscard]] MYRMEX_DEVICE Branch chase(const TreeMemory& memory, uint32_t suspects) const {
    const uint32_t best = Warp::least_of(suspects, [&](uint32_t index) {
      const uint32_t variable = memory.suspects[index];
      const uint32_t size = SomeDomains::size_of(domains_.of(variable));
      const float urgency = static_cast<float>(memory.blame[variable]) / static_cast<float>(size);
      return size > 1 ? (~bits_of(urgency) & ~kVariableBits & ~0U >> 1U) | variable : ~0U;
    });
    return best == ~0U ? Branch{} : branch_of(rate(best & kVariableBits));
  }

 private:
  /// Ever larger domains are tried until so many variables have been.
  static constexpr uint32_t kEnoughCandidates = 5;
  /// Keeps a value that narrows nothing from hiding what the other does.
  static constexpr uint32_t kLeastFactor = 10;
  static constexpr uint32_t kVariableBits = 0xfff;
  static_assert(BinaryHeader::kTreeVariables <= kVariableBits);

  MYRMEX_DEVICE static uint32_t bits_of(float number) {
    uint32_t bits = 0;  // Positive floats are ordered as their bits are.
    memcpy(&bits, &number, sizeof bits);
    return bits;
  }

  /// The size of a subtree falls by 2.5% for each unit of pressure that its first decision adds.
  /// Subtracting from the bits of 1.0 comes within 6% of that power.
  [[nodiscard]] MYRMEX_DEVICE float subtree(uint32_t pressure) const {
    constexpr uint32_t kBitsOfOne = 0x3f800000;
    constexpr uint32_t kBitsPerUnit = 306'400;  // About -log2(0.975) * 2^23.
    constexpr uint32_t kMostUnits = 3000;       // Keeps the result a normal float.
    const uint32_t bits = kBitsOfOne - smaller(pressure - pressure_, kMostUnits) * kBitsPerUnit;
    float size = 0;
    memcpy(&size, &bits, sizeof size);
    return size;
  }

  /// Lower is better. It names the variable, and its value that leaves the others most room.
  MYRMEX_DEVICE static uint64_t rating(float tree, uint32_t variable, uint32_t value) {
    return uint64_t{bits_of(tree)} << 32U | variable << 8U | value;
  }
  MYRMEX_DEVICE static Branch branch_of(uint64_t rating) {
    return {static_cast<uint32_t>(rating) >> 8U, static_cast<uint8_t>(rating)};
  }

  [[nodiscard]] MYRMEX_DEVICE uint64_t rate(uint32_t variable) const {
    float tree = 0;
    uint32_t loosest = ~0U;
    for (auto values = domains_.of(variable); values != 0; values &= values - 1) {
      const uint32_t one = SomeDomains::first_of(values);
      values &= values - 1;
      const uint32_t other = values != 0 ? SomeDomains::first_of(values) : one;
      const SumPair after = domains_.pressure_after(variable, one, other);
      tree += subtree(after.first) + (values != 0 ? subtree(after.second) : 0);
      loosest = smaller(loosest, smaller(after.first << 8U | one, after.second << 8U | other));
    }
    return rating(tree, variable, static_cast<uint8_t>(loosest));
  }

  const SomeDomains& domains_;
  uint32_t pressure_;
};

}  // namespace myrmex::core
