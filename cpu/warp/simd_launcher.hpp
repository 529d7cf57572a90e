#pragma once

#include "kernels/common/walker.hpp"
#include "kernels/kernel_id.hpp"

// Each is simd_launcher.cpp built for one instruction set, and may be called only if the CPU has
// it. A launcher runs the chosen walkers one after the other.
namespace myrmex::core {
namespace avx512 {
void launch(KernelId kernel, const Launch& launch);
}
namespace avx2 {
void launch(KernelId kernel, const Launch& launch);
}
namespace portable {
void launch(KernelId kernel, const Launch& launch);
}
namespace scalar {
void launch(KernelId kernel, const Launch& launch);
}
}  // namespace myrmex::core
