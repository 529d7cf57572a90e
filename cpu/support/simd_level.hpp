#pragma once

#include <type_traits>

namespace myrmex::core {

enum class SimdLevel { portable, avx2, avx512 };

/// The widest vectors that this CPU has. Highway could say, but its shared library spends
/// milliseconds on calibrating a timer as it loads, so only its headers are used.
inline SimdLevel simd_level() {
#ifdef __x86_64__
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
                    __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("fma") &&
                    __builtin_cpu_supports("aes") && __builtin_cpu_supports("pclmul");
  const bool avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
                      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw") &&
                      __builtin_cpu_supports("avx512cd");
  return !avx2 ? SimdLevel::portable : avx512 ? SimdLevel::avx512 : SimdLevel::avx2;
#else
  return SimdLevel::portable;
#endif
}

/// Of the builds of one function, the best that may run. Those that were not made are null.
template <class Function>
Function* build_for(SimdLevel level, Function* portable, std::type_identity_t<Function>* avx2,
                    std::type_identity_t<Function>* avx512) {
  return level >= SimdLevel::avx512 && avx512 != nullptr ? avx512
         : level >= SimdLevel::avx2 && avx2 != nullptr   ? avx2
                                                         : portable;
}

}  // namespace myrmex::core
