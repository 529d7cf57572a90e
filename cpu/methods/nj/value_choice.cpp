#include "methods/nj/value_choice.hpp"

#include <algorithm>
#include <cmath>

namespace myrmex::core {

ValueChoice::ValueChoice(const AttributeModel& model)
    : model_(model), of_undefined_(model.inequalities.size()) {
  for (uint32_t variable = 0; variable < model.values.size(); ++variable) {
    auto& own = of_variables_.emplace_back(of_undefined_.size());
    double count = 0;
    for (const uint32_t value : model.values[variable]) {
      ++count;
      for (size_t index = 0; index < own.size(); ++index) {  // Welford's update.
        const double gap = static_cast<double>(model.of(variable, value)[index]) - own[index].mean;
        own[index].mean += gap / count;
        own[index].variance += (gap * gap * (count - 1) / count - own[index].variance) / count;
      }
    }
  }
}

void ValueChoice::count_undefined(uint32_t variable, int sign) {
  for (size_t index = 0; index < of_undefined_.size(); ++index) {
    of_undefined_[index].mean += sign * of_variables_[variable][index].mean;
    of_undefined_[index].variance += sign * of_variables_[variable][index].variance;
  }
}

uint32_t ValueChoice::best(uint32_t variable, std::span<const Cost> room) const {
  constexpr double kLeastVariance = 1e-9;  // Against a division by 0.
  // With this much slack, a limit is met nine times in ten.
  constexpr double kSafeDeviations = 1.3;
  std::pair least{std::numeric_limits<double>::infinity(), uint32_t{0}};
  for (const uint32_t value : model_.values[variable]) {
    double risk = 0;
    for (size_t index = 0; index < room.size(); ++index) {
      const auto& [mean, variance] = of_undefined_[index];
      const double slack =
          static_cast<double>(room[index] - model_.of(variable, value)[index]) - mean;
      const double spread =
          std::sqrt(std::abs(variance) + of_variables_[variable][index].variance + kLeastVariance);
      // Close to minus the logarithm of the chance that the limit is met.
      const double shortfall = std::max(kSafeDeviations - slack / spread, 0.0);
      risk += shortfall * shortfall;
    }
    least = risk < least.first ? std::pair{risk, value} : least;
  }
  return least.second;
}

}  // namespace myrmex::core
