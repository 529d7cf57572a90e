// Prints the name of the best build of the kernels that this CPU can run.
#include <cstdio>

#include "support/simd_level.hpp"

int main() {
  using myrmex::core::SimdLevel;
  const SimdLevel level = myrmex::core::simd_level();
  std::fputs(level == SimdLevel::avx512 ? "avx512"
             : level == SimdLevel::avx2 ? "avx2"
                                        : "portable",
             stdout);
}
