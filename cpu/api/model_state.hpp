#pragma once

#include <unordered_map>

#include "model/model.hpp"
#include "myrmex/model.hpp"

namespace myrmex {

struct Model::State {
  core::Model model;
  std::unordered_map<std::string, Variable> variables;

  static std::shared_ptr<State> of(core::Model model);

  /// Those that are left out are `kNotGiven`, or NaN. Throws InputError for a name that the model
  /// lacks or a value outside its domain.
  [[nodiscard]] core::Solution solution_from(const Values& values) const;
};

inline core::Real to_real(const Number& number) {
  return std::visit([](auto value) { return static_cast<core::Real>(value); }, number);
}

}  // namespace myrmex
