// Assertions, for the host and for kernels on every back end. They are on if MYRMEX_CHECKED is
// defined, as in the debug, check and sanitizer builds. They guard what only a fault in Myrmex can
// break: bad input gets an InputError in every build.
#pragma once

#ifdef __CUDACC__
#include <cstdio>
#endif

namespace myrmex::core {

#ifdef MYRMEX_CHECKED
constexpr bool kChecked = true;
#else
constexpr bool kChecked = false;  ///< For `if constexpr` around audits that recompute something.
#endif

/// Says which, and aborts, so that a debugger stops there.
[[noreturn]] void assertion_failed(const char* condition, const char* file, int line);

}  // namespace myrmex::core

#ifdef __CUDA_ARCH__
#define MYRMEX_FAIL(condition) \
  (printf("%s:%d: assertion failed: %s\n", __FILE__, __LINE__, condition), __trap())
#else
#define MYRMEX_FAIL(condition) ::myrmex::core::assertion_failed(condition, __FILE__, __LINE__)
#endif

/// The condition must have no side effects. It is always compiled, so it cannot go stale. In a
/// kernel it obeys the Warp's contract like any other code.
#define MYRMEX_ASSERT(...) \
  (::myrmex::core::kChecked && !static_cast<bool>(__VA_ARGS__) ? MYRMEX_FAIL(#__VA_ARGS__) : void())
