// Include this before Highway, in files that it compiles once per instruction set.
#pragma once

#include "support/simd_level.hpp"

// Few CPUs stop at SSE, and sizeless vectors cannot be kept in arrays.
#define MYRMEX_UNWANTED_TARGETS \
  (HWY_SSSE3 | HWY_SSE4 | HWY_AVX3_DL | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)

// For the linter and with a sanitizer each target takes long, and all share one source.
#ifdef MYRMEX_ONE_SIMD_TARGET
#define HWY_DISABLED_TARGETS (MYRMEX_UNWANTED_TARGETS | HWY_AVX3 | HWY_AVX2)
#elif defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define HWY_DISABLED_TARGETS (MYRMEX_UNWANTED_TARGETS | HWY_AVX3)
#else
#define HWY_DISABLED_TARGETS MYRMEX_UNWANTED_TARGETS
#endif

#define MYRMEX_BUILD_FOR(level, function)                                     \
  build_for(level, &HWY_STATIC_DISPATCH(function), HWY_CHOOSE_AVX2(function), \
            HWY_CHOOSE_AVX3(function))
