#pragma once

#include <Random123/philox.h>

#include "support/portable.hpp"

namespace myrmex::core {

/// `derive_key`, for a kernel.
MYRMEX_DEVICE uint64_t philox_key(uint64_t seed, uint64_t stream, uint64_t index) {
  const philox2x64_ctr_t counter = {{index, stream}};
  const philox2x64_key_t key = {{seed}};
  return philox2x64(counter, key).v[0];
}

}  // namespace myrmex::core
