// Small helpers that compile for the host and for the GPU.
#pragma once

#include <cstddef>
#include <cstdint>

#include "support/assert.hpp"

// Inlining is forced because these functions are compiled under several instruction sets, and the
// linker must never get to choose between the copies.
#ifdef __CUDACC__
#define MYRMEX_INLINE __host__ __device__ __forceinline__
#define MYRMEX_DEVICE __device__ __forceinline__
#define MYRMEX_HOT
#define MYRMEX_UNROLL_FULLY _Pragma("unroll")
#else
#define MYRMEX_INLINE inline __attribute__((always_inline))
#define MYRMEX_DEVICE inline __attribute__((always_inline))
// For a large lambda in a hot loop, which GCC would call through memory.
#define MYRMEX_HOT __attribute__((always_inline))
// For a short loop over an array that is to stay in registers.
#define MYRMEX_UNROLL_FULLY _Pragma("GCC unroll 16")
#endif

namespace myrmex::core {

template <class T>
MYRMEX_INLINE constexpr T smaller(T a, T b) {
  return b < a ? b : a;
}

template <class T>
MYRMEX_INLINE constexpr T larger(T a, T b) {
  return a < b ? b : a;
}

/// Like &&, || and ?:, for conditions that a CPU cannot predict: these make no branch.
MYRMEX_INLINE bool both(bool a, bool b) { return (static_cast<int>(a) & static_cast<int>(b)) != 0; }
MYRMEX_INLINE bool either(bool a, bool b) {
  return (static_cast<int>(a) | static_cast<int>(b)) != 0;
}
MYRMEX_INLINE uint32_t pick(bool condition, uint32_t yes, uint32_t no) {
#if defined(__x86_64__) && !defined(__CUDACC__)
  // Compilers turn a chain of these back into branches.
  asm("test %1, %1; cmovnz %2, %0" : "+r"(no) : "q"(condition), "r"(yes) : "cc");
  return no;
#else
  return condition ? yes : no;
#endif
}

template <class T>
MYRMEX_INLINE constexpr T round_up(T value, T multiple) {
  return (value + multiple - 1) / multiple * multiple;
}

/// The 32-bit words that hold `bits` bits.
MYRMEX_INLINE constexpr uint32_t words_for(uint32_t bits) { return (bits + 31) / 32; }

/// A word with its lowest `count` bits set; all of them from 32 on.
MYRMEX_INLINE constexpr uint32_t low_bits(uint32_t count) {
  return static_cast<uint32_t>((uint64_t{1} << smaller(count, 32U)) - 1);
}

MYRMEX_INLINE bool test_bit(const uint32_t* words, uint32_t bit) {
  return ((words[bit / 32] >> (bit % 32)) & 1U) != 0;
}

MYRMEX_INLINE void set_bit(uint32_t* words, uint32_t bit) { words[bit / 32] |= 1U << (bit % 32); }

MYRMEX_INLINE void clear_bit(uint32_t* words, uint32_t bit) {
  words[bit / 32] &= ~(1U << (bit % 32));
}

MYRMEX_INLINE uint32_t count_bits(uint32_t word) {
#ifdef __CUDA_ARCH__
  return __popc(word);
#else
  return static_cast<uint32_t>(__builtin_popcount(word));
#endif
}

MYRMEX_INLINE uint32_t count_bits_of_64(uint64_t word) {
#ifdef __CUDA_ARCH__
  return __popcll(word);
#else
  return static_cast<uint32_t>(__builtin_popcountll(word));
#endif
}

/// The position of the lowest set bit of a word that has one.
MYRMEX_INLINE uint32_t lowest_bit(uint32_t word) {
#ifdef __CUDA_ARCH__
  return __ffs(word) - 1;
#else
  return static_cast<uint32_t>(__builtin_ctz(word));
#endif
}

MYRMEX_INLINE uint32_t lowest_bit_of_64(uint64_t word) {
#ifdef __CUDA_ARCH__
  return __ffsll(word) - 1;
#else
  return static_cast<uint32_t>(__builtin_ctzll(word));
#endif
}

/// The position of the highest set bit of a word that has one.
template <class Word>
MYRMEX_INLINE uint32_t highest_bit(Word word) {
#ifdef __CUDA_ARCH__
  return sizeof(Word) == 8 ? 63 - __clzll(word) : 31 - __clz(static_cast<uint32_t>(word));
#else
  return sizeof(Word) == 8 ? 63 ^ __builtin_clzll(word)
                           : 31 ^ __builtin_clz(static_cast<uint32_t>(word));
#endif
}

/// The bits that it takes to write the number.
MYRMEX_INLINE constexpr uint32_t bit_length(uint32_t number) {
  uint32_t bits = 0;
  for (; number != 0; number >>= 1U) {
    ++bits;
  }
  return bits;
}

MYRMEX_INLINE uint64_t multiply_high(uint64_t a, uint64_t b) {
#ifdef __CUDA_ARCH__
  return __umul64hi(a, b);
#else
  return static_cast<uint64_t>((static_cast<__uint128_t>(a) * b) >> 64U);
#endif
}

}  // namespace myrmex::core
