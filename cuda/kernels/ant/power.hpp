// Powers that are the same bit for bit on every back end. Exponents are not negative, and are
// rounded to multiples of 2^-16.
#pragma once

#include <cmath>

#include "kernels/common/walker.hpp"

namespace myrmex::core {

/// An exponent in fixed point. `pow` differs between the GPU's library and the host's; products
/// and square roots are rounded the same everywhere.
class Exponent {
 public:
  explicit Exponent(double value = 1)
      : scaled_(static_cast<uint32_t>(std::lround(value * 65536))) {}

  template <class Warp, class Floats>
  [[nodiscard]] MYRMEX_DEVICE Floats raise(const Floats& base) const {
    Floats result(1.0F);
    Floats factor = base;
    for (uint32_t whole = scaled_ >> 16U; whole != 0; whole >>= 1U) {
      if ((whole & 1U) != 0) {
        result = result * factor;
      }
      factor = factor * factor;
    }
    factor = base;
    for (uint32_t fraction = scaled_ << 16U; fraction != 0; fraction <<= 1U) {
      factor = Warp::sqrt(factor);
      if ((fraction >> 31U) != 0) {
        result = result * factor;
      }
    }
    return result;
  }

 private:
  uint32_t scaled_;
};

}  // namespace myrmex::core
