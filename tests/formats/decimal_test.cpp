// Numbers are the decimals that were written.
#include <gmock/gmock.h>

#include <random>

#include "model/rational.hpp"

namespace myrmex::core::testing {
namespace {

TEST(Decimals, UpTo16DigitsAreHeldExactly) {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 20'000; ++trial) {
    const std::string digits = std::to_string(random() % 10'000'000'000'000'000 >> random() % 50);
    const size_t places = random() % 25;
    const std::string text = "-" + digits + "e-" + std::to_string(places);
    const Real number = parse_decimal(text).value();
    const Rational wanted =
        -Rational(mpz_class(digits)) / mpz_class("1" + std::string(places, '0'));
    ASSERT_EQ(rational_of(number), wanted) << text;
    ASSERT_EQ(rational_of(refined(number)), wanted) << text;
    ASSERT_EQ(rational_of(parse_decimal(exact_text(number)).value()), wanted) << text;
    ASSERT_EQ(real_of(wanted), number) << text;
    ASSERT_TRUE(double_below(wanted) <= wanted && wanted <= double_above(wanted)) << text;
  }
}

TEST(Decimals, AddAndMultiplyAsOnPaper) {
  EXPECT_EQ(decimal_sum(0.1, 0.2), 0.3);
  EXPECT_EQ(decimal_sum(1529999.9938, -1530000), -0.0062);
  EXPECT_EQ(decimal_product(0.7, 3), 2.1);
  EXPECT_EQ(decimal_sum(kInfinity, -0.1), kInfinity);
}

TEST(Decimals, ADoublePrintedInFullIsThatDouble) {
  EXPECT_EQ(parse_decimal("1.0000000000000001e-01"), 0.1);
  EXPECT_EQ(exact_text(parse_decimal("0.10000000000000002").value()), "0.10000000000000002");
}

}  // namespace
}  // namespace myrmex::core::testing
