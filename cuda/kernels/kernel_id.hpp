#pragma once

#include <cstdint>

namespace myrmex {

enum class KernelId : uint32_t { generate, focused, mchc, ant, breakout, lpph };

}  // namespace myrmex
