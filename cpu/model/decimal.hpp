// The numbers of a model are decimals. A Real that is whole stands for itself, and any other for
// the shortest decimal that reads as it: as a double if it is one. So 0.1 is one tenth, and a
// decimal of up to 15 digits is held exactly.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <string_view>

namespace myrmex::core {

/// Holds every 64-bit integer exactly, so integer data stay exact beside fractions. `validate`
/// refuses a model in which a sum of integers could leave that range.
using Real = long double;
static_assert(std::numeric_limits<Real>::digits >= 64);
constexpr Real kInfinity = std::numeric_limits<Real>::infinity();

[[nodiscard]] bool is_whole(Real number);

/// The whole of `text` as a finite number, or nothing.
std::optional<Real> parse_decimal(std::string_view text);
/// What `parse_decimal` reads as the same number.
std::string exact_text(Real number);

/// Digits times a power of ten.
struct Decimal {
  std::string digits;  ///< With the sign, and without zeros at the end.
  int exponent = 0;

  /// Of a finite number.
  explicit Decimal(Real number);

  /// With more digits, it may be a rounding of what was written.
  [[nodiscard]] bool is_short() const {
    return digits.size() - (digits.starts_with('-') ? 1 : 0) <= kSureDigits;
  }

  static constexpr size_t kSureDigits = std::numeric_limits<double>::digits10;
};

/// The nearest Real to the decimal times 10 to the `shift`. A double is 2,000 times further off.
Real refined(Real number, int shift = 0);

/// The most that it may have lost, if it has more digits than a Real is sure to hold. Otherwise 0.
Real lost_digits(Real number);

/// Of the decimals, so that 0.1 and 0.2 make 0.3. A result of over 18 digits is rounded, and
/// then has `lost_digits`. Infinities behave as usual.
Real decimal_sum(Real first, Real second);
Real decimal_product(Real first, Real second);

}  // namespace myrmex::core
