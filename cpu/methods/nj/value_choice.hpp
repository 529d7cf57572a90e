#pragma once

#include "methods/nj/attributes.hpp"

namespace myrmex::core {

/// Picks the value that leaves the other undefined variables the best chance to meet all limits,
/// taking their sums to be normally distributed. It only orders the search, and excludes nothing.
class ValueChoice {
 public:
  /// All variables start with values. The model must outlive it.
  explicit ValueChoice(const AttributeModel& model);

  /// With sign 1 the variable has lost its value, and with -1 it has one again.
  void count_undefined(uint32_t variable, int sign);
  /// Of a variable that is not counted as undefined, and whose attributes `room` does not yet hold.
  [[nodiscard]] uint32_t best(uint32_t variable, std::span<const Cost> room) const;

 private:
  struct Moments {
    double mean = 0;
    double variance = 0;
  };

  const AttributeModel& model_;
  std::vector<std::vector<Moments>> of_variables_;
  std::vector<Moments> of_undefined_;
};

}  // namespace myrmex::core
