#include "engines/mip/tidying.hpp"

#include <cmath>

#include "model/checker.hpp"
#include "support/text.hpp"

namespace myrmex::core {
namespace {

Solution shortened(Solution solution, double noise) {
  for (double& value : solution.reals) {
    if (!is_whole(value)) {
      const double shorter =
          std::abs(value) < noise ? 0 : parse_real(fmt::format("{:.8g}", value)).value_or(value);
      value = shorter == 0 || std::abs(shorter - value) < noise * std::abs(value) ? shorter : value;
    }
  }
  return solution;
}

}  // namespace

Solution tidied(const Model& model, const Solution& solution, Real cost) {
  constexpr double kLoud = 1e-8;  // So much may be taken for noise only if all is exact then.
  constexpr double kFaint = 1e-11;
  for (const double noise : {kLoud, kFaint}) {
    Solution tidy = shortened(solution, noise);
    if (tidy == solution) {
      break;
    }
    if (const Verdict verdict = check(model, tidy.positions, tidy.reals);
        verdict.feasible() && std::abs(verdict.cost - cost) <= noise * std::abs(cost) &&
        (noise == kFaint || is_exact_solution(model, tidy))) {
      return tidy;
    }
  }
  return solution;
}

}  // namespace myrmex::core
