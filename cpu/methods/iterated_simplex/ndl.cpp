#include "methods/iterated_simplex/ndl.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "support/assert.hpp"

namespace myrmex::core {
namespace {

bool has_open_column(const VariableColumns& encoding, const Box& box) {
  for (uint32_t column = encoding.first; column < encoding.first + encoding.count; ++column) {
    if (!box.is_fixed(column)) {
      return true;
    }
  }
  return false;
}

}  // namespace

std::vector<NdlRounding> roundings_by_ndl(std::span<const VariableColumns> encodings,
                                          const Box& box, std::span<const double> values) {
  std::vector<NdlRounding> all;
  for (uint32_t variable = 0; variable < encodings.size(); ++variable) {
    const VariableColumns& encoding = encodings[variable];
    MYRMEX_ASSERT(encoding.kind != VariableColumns::Kind::digits);
    if (!has_open_column(encoding, box)) {
      continue;
    }
    const auto x = values.subspan(encoding.first, encoding.count);
    if (encoding.kind != VariableColumns::Kind::one_hot) {  // It lies between two values.
      const double value =
          std::clamp(std::round(x[0]), box.lower[encoding.first], box.upper[encoding.first]);
      all.push_back({variable, encoding.first, value, std::sqrt(2.0) * std::abs(x[0] - value)});
      continue;
    }
    const auto largest = std::max_element(x.begin(), x.end());
    const double squares =
        std::inner_product(x.begin(), x.end(), x.begin(), 0.0) + 1 - 2 * *largest;
    all.push_back({variable, encoding.first + static_cast<uint32_t>(largest - x.begin()), 1,
                   std::sqrt(std::max(squares, 0.0))});
  }
  std::stable_sort(all.begin(), all.end(),
                   [](const NdlRounding& a, const NdlRounding& b) { return a.ndl < b.ndl; });
  return all;
}

NdlChoice choose_by_ndl(std::span<const NdlRounding> roundings, double threshold) {
  constexpr double kWhole = 1e-4;  // Less counts as 0. The square root magnifies rounding errors.
  // The LP's errors must not decide a tie, or one with the threshold.
  constexpr double kTie = 1e-6;
  const auto below = [&](double ndl) {
    const auto end = std::partition_point(roundings.begin(), roundings.end(),
                                          [&](const NdlRounding& each) { return each.ndl < ndl; });
    return static_cast<size_t>(end - roundings.begin());
  };
  const size_t whole = below(kWhole);
  const size_t fixed = below(std::max(threshold - kTie, kWhole));
  if (fixed > whole || whole == roundings.size()) {
    return {whole, fixed, 0};
  }
  return {whole, whole + 1, below(roundings[whole].ndl + kTie) - whole};
}

}  // namespace myrmex::core
