// What `lookahead` expects of a subtree. The constants are those that gave the smallest trees on
// Model A at the crossing, with 4 and with 8 values; the optimum is flat.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

namespace myrmex::core::lookahead {

/// How constrained a variable is, by the size of its domain: about 53 / size, and a great deal for
/// an empty one. Two of them fit in a byte.
alignas(16) constexpr std::array<uint8_t, 16> kPressure = {120, 50, 23, 14, 10, 7, 6, 4,
                                                           3,   3,  2,  2,  1,  1, 1, 0};

/// By the domain itself, for those of four bits.
alignas(16) constexpr auto kSizeOfDomain = [] {
  std::array<uint8_t, 16> sizes{};
  for (unsigned domain = 0; domain < sizes.size(); ++domain) {
    sizes[domain] = static_cast<uint8_t>(std::popcount(domain));
  }
  return sizes;
}();
alignas(16) constexpr auto kPressureOfDomain = [] {
  std::array<uint8_t, 16> pressures = kSizeOfDomain;
  for (uint8_t& entry : pressures) {
    entry = kPressure[entry];
  }
  return pressures;
}();

/// The size of a subtree, by the pressure that its first decision adds.
constexpr auto kSubtreeSize = [] {
  std::array<float, 1024> sizes{1};
  for (size_t pressure = 1; pressure < sizes.size(); ++pressure) {
    sizes[pressure] = sizes[pressure - 1] * 0.975F;
  }
  return sizes;
}();

/// Ever larger domains are tried until so many variables have been.
constexpr uint32_t kEnoughCandidates = 5;
/// Larger domains seldom take a value from a neighbour, unless the constraints are tight.
constexpr uint32_t kLargestRevised = 4;

}  // namespace myrmex::core::lookahead
