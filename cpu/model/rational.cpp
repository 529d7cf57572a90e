#include "model/rational.hpp"

#include <fmt/format.h>

#include <cmath>

namespace myrmex::core {
namespace {

Rational power_of_ten(int exponent) {
  mpz_class power;
  mpz_ui_pow_ui(power.get_mpz_t(), 10, std::abs(exponent));
  return exponent < 0 ? Rational(1, power) : Rational(power);
}

}  // namespace

Rational rational_of(Real number) {
  if (is_whole(number) && std::abs(number) < 0x1p63L) {
    return {static_cast<int64_t>(number)};
  }
  const Decimal decimal(number);
  return mpz_class(decimal.digits, 10) * power_of_ten(decimal.exponent);
}

Real real_of(const Rational& number) {
  // By way of its digits, so that it comes out as it would from a file.
  constexpr int kDigits = 30;
  if (number == 0) {
    return 0;
  }
  const int shift = kDigits + static_cast<int>(mpz_sizeinbase(number.get_den_mpz_t(), 10)) -
                    static_cast<int>(mpz_sizeinbase(number.get_num_mpz_t(), 10));
  const mpz_class digits(number * power_of_ten(shift));
  const Real beyond_doubles = shift > 0 ? 0 : sgn(number) * kInfinity;
  return parse_decimal(fmt::format("{}e{}", digits.get_str(), -shift)).value_or(beyond_doubles);
}

double double_below(const Rational& number) {
  constexpr double kLargest = std::numeric_limits<double>::max();
  if (abs(number) > kLargest) {
    return number > 0 ? kLargest : -std::numeric_limits<double>::infinity();
  }
  const double towards_zero = number.get_d();
  return towards_zero <= number ? towards_zero : std::nextafter(towards_zero, -kLargest);
}

Rational floor_of(const Rational& number) {
  mpz_class whole;
  mpz_fdiv_q(whole.get_mpz_t(), number.get_num_mpz_t(), number.get_den_mpz_t());
  return {whole};
}

Rational common_divisor(const Rational& first, const Rational& second) {
  return {gcd(first.get_num(), second.get_num()), lcm(first.get_den(), second.get_den())};
}

}  // namespace myrmex::core
