#pragma once

#include <cstdint>

namespace myrmex::core {

enum class KernelId : uint32_t { generate, focused, mchc, ant, breakout, lpph };

}  // namespace myrmex::core
