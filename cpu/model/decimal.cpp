#include "model/decimal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "model/rational.hpp"
#include "support/text.hpp"

namespace myrmex::core {
namespace {

constexpr Real kWholeRange = 0x1p63L;

bool is_double(Real number) { return static_cast<double>(number) == number; }

/// The shortest that reads as the number.
std::string shortest_text(Real number, std::chars_format style) {
  std::array<char, 64> text{};
  char* const end = text.data() + text.size();
  return {text.data(), is_double(number)
                           ? std::to_chars(text.data(), end, static_cast<double>(number), style).ptr
                           : std::to_chars(text.data(), end, number, style).ptr};
}

Real read_in_full(std::string_view text) {
  text.remove_prefix(text.starts_with('+') ? 1 : 0);
  Real number = 0;
  std::from_chars(text.data(), text.data() + text.size(), number);
  return number;
}

/// From the first that is not 0 to the last, with any point between them.
std::string_view significant_part(std::string_view text) {
  text = text.substr(0, text.find_first_of("eE"));
  const size_t first = text.find_first_of("123456789");
  return first == std::string_view::npos
             ? ""
             : text.substr(first, text.find_last_of("123456789") + 1 - first);
}

/// A number that has lost digits must not pass for a short or a whole one: see `lost_digits`.
Real marked_if_rounded(Real number, std::string digits) {
  std::erase(digits, '.');
  if (std::abs(number) < kWholeRange && Decimal(std::abs(number)).digits != digits) {
    for (int tries = 0; tries < 3 && lost_digits(number) == 0; ++tries) {
      number = std::nextafter(number, 0.0L);
    }
  }
  return number;
}

}  // namespace

bool is_whole(Real number) {
  return std::abs(number) < kWholeRange ? static_cast<int64_t>(number) == number
                                        : std::isfinite(number);
}

std::optional<Real> parse_decimal(std::string_view text) {
  constexpr double kDenseWholes = 0x1p53;  // Up to here a double holds every whole number.
  const auto rounded = parse_real(text);
  if (!rounded) {
    return std::nullopt;
  }
  const std::string_view part = significant_part(text);
  const size_t digits = part.size() - std::count(part.begin(), part.end(), '.');
  if (digits <= Decimal::kSureDigits && std::abs(*rounded) < kDenseWholes) {
    return *rounded;
  }
  const Real full = read_in_full(text);
  // Programs that print all 17 digits of a double write 0.10000000000000001 for 0.1.
  const bool is_printed_double = digits == std::numeric_limits<double>::max_digits10 &&
                                 !is_whole(*rounded) && Decimal(*rounded).is_short() &&
                                 read_in_full(fmt::format("{:.17g}", *rounded)) == full;
  return is_printed_double ? *rounded : marked_if_rounded(full, std::string(part));
}

std::string exact_text(Real number) {
  if (is_whole(number) && std::abs(number) < kWholeRange) {
    return fmt::to_string(static_cast<int64_t>(number));
  }
  return is_double(number) ? fmt::to_string(static_cast<double>(number))
                           : shortest_text(number, std::chars_format::general);
}

Decimal::Decimal(Real number) {
  if (is_whole(number)) {
    digits = std::abs(number) < kWholeRange ? exact_text(number) : fmt::format("{:.0f}", number);
    for (; digits.size() > 1 && digits.ends_with('0'); digits.pop_back()) {
      ++exponent;
    }
    return;
  }
  digits = shortest_text(number, std::chars_format::scientific);
  const size_t mark = digits.find('e');
  exponent = std::stoi(digits.substr(mark + 1));
  digits.resize(mark);
  if (const size_t point = digits.find('.'); point != std::string::npos) {
    digits.erase(point, 1);
    exponent -= static_cast<int>(digits.size() - point);
  }
}

Real refined(Real number, int shift) {
  constexpr int kExactPowers = 27;  // Up to here a Real holds the powers of ten.
  if (!std::isfinite(number) || (shift == 0 && (is_whole(number) || !is_double(number)))) {
    return number;
  }
  const Decimal decimal(number);
  const int exponent = decimal.exponent + shift;
  const auto digits = parse_integer(decimal.digits);
  if (!digits || std::abs(exponent) > kExactPowers) {
    return read_in_full(fmt::format("{}e{}", decimal.digits, exponent));
  }
  Real power = 1;
  for (int count = std::abs(exponent); count > 0; --count) {
    power *= 10;
  }
  return exponent < 0 ? *digits / power : *digits * power;
}

Real lost_digits(Real number) {
  constexpr Real kLostShare = 1e-18L;
  const bool is_held =
      !std::isfinite(number) || is_double(number) || is_whole(number) ||
      Decimal(std::abs(number)).digits.size() < std::numeric_limits<Real>::digits10;
  return is_held ? 0 : kLostShare * std::abs(number);
}

Real decimal_sum(Real first, Real second) {
  const bool is_plain = first == 0 || second == 0 || !std::isfinite(first + second) ||
                        (is_whole(first) && is_whole(second));
  return is_plain ? first + second : real_of(rational_of(first) + rational_of(second));
}

Real decimal_product(Real first, Real second) {
  const bool is_plain = first * second == 0 || std::abs(first) == 1 || std::abs(second) == 1 ||
                        !std::isfinite(first * second) || (is_whole(first) && is_whole(second));
  return is_plain ? first * second : real_of(rational_of(first) * rational_of(second));
}

}  // namespace myrmex::core
