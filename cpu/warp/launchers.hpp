// The entries to the kernels' builds for the host. Each is instantiated in a translation unit of
// its own, runs its warps one after the other, and may be called only if the CPU has its vectors.
#pragma once

#include "kernels/common/kernel_id.hpp"
#include "kernels/common/walker.hpp"

#define MYRMEX_DECLARE_LAUNCHER(target)       \
  namespace myrmex::core::target {            \
  struct Launcher {                           \
    template <class Kernel>                   \
    static void launch(const Launch& launch); \
  };                                          \
  }

MYRMEX_DECLARE_LAUNCHER(avx512)
MYRMEX_DECLARE_LAUNCHER(avx2)
MYRMEX_DECLARE_LAUNCHER(portable)
MYRMEX_DECLARE_LAUNCHER(scalar)
MYRMEX_DECLARE_LAUNCHER(emulation)

#undef MYRMEX_DECLARE_LAUNCHER
