// Include this before Highway, in files that it compiles once per instruction set.
#pragma once

// Few CPUs stop at SSSE3, and sizeless vectors cannot be kept in arrays.
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)
