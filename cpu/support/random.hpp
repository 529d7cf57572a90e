#pragma once

#include <string_view>

#include "support/portable.hpp"

namespace myrmex::core {

/// A counter-based random stream: draw k is the SplitMix64 finaliser of (key + k * gamma).
/// It uses integers only, so it is the same on every back end.
class Random {
 public:
  Random() = default;
  /// `key` must itself look random, or neighbouring streams would overlap: see `derive_key`.
  MYRMEX_INLINE explicit Random(uint64_t key) : position_(key) {}

  MYRMEX_INLINE uint64_t next() {
    position_ += kGamma;
    return mix(position_);
  }

  MYRMEX_INLINE void skip(uint64_t draws) { position_ += draws * kGamma; }

  /// Uniform in [0, bound).
  template <class T>
  MYRMEX_INLINE T below(T bound) {
    return static_cast<T>(multiply_high(next(), bound));
  }

  /// Uniform in [0, 1).
  MYRMEX_INLINE float unit() {
    return static_cast<float>(static_cast<uint32_t>(next() >> 40U)) * 0x1p-24F;
  }

  /// An independent stream for item `index`, so that items can be drawn in any order.
  [[nodiscard]] MYRMEX_INLINE Random fork(uint64_t index) const {
    return Random(mix(position_ - (index + 1) * kGamma));
  }

 private:
  static constexpr uint64_t kGamma = 0x9e3779b97f4a7c15;

  MYRMEX_INLINE static uint64_t mix(uint64_t z) {
    z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27U)) * 0x94d049bb133111eb;
    return z ^ (z >> 31U);
  }

  uint64_t position_ = 0;
};

/// Several small draws for the price of one: each takes its share of 64 random bits. The product
/// of the bounds must stay far below 2^64.
class Dice {
 public:
  MYRMEX_INLINE explicit Dice(Random& random) : fraction_(random.next()) {}

  MYRMEX_INLINE uint32_t below(uint32_t bound) {
    const uint64_t whole = multiply_high(fraction_, bound);
    fraction_ *= bound;
    return static_cast<uint32_t>(whole);
  }

 private:
  uint64_t fraction_;
};

/// Philox of (seed, stream, index): unrelated keys from seeds and indices that are neighbours.
uint64_t derive_key(uint64_t seed, uint64_t stream, uint64_t index);

/// A hash that is the same on every platform and in every release, for purposes and run ids.
uint64_t stable_hash(std::string_view text);

}  // namespace myrmex::core
