#include "formats/recoding.hpp"

#include <fmt/format.h>

#include "support/text.hpp"

namespace myrmex::core {
namespace {

bool keeps_values(const Domain& domain, Notation::Values values) {
  return values == Notation::Values::own ||
         (values == Notation::Values::positions ? domain.is_range() && domain.lowest() == 0
                                                : domain.is_boolean());
}

}  // namespace

void warn_of_recoding(const Model& model, const Notation& notation, const Warn& warn) {
  for (uint32_t variable = 0; variable < model.visible_count(); ++variable) {
    const std::string& name = model.variables[variable].name;
    if (!name.empty() && name != fmt::format("x{}", variable + notation.first_number)) {
      warn(fmt::format("names such as {} are not kept; the variables are numbered in their order",
                       quote(name)));
      break;
    }
  }
  for (uint32_t variable = 0; variable < model.visible_count(); ++variable) {
    if (!keeps_values(model.variables[variable].domain, notation.values)) {
      warn(fmt::format("variables such as {} {}", quote(model.name_of(variable)),
                       notation.values == Notation::Values::positions
                           ? "have their values numbered from 0"
                           : "are encoded in 0-1 variables"));
      break;
    }
  }
  if (model.helpers > 0) {
    warn(fmt::format("{} helper variable(s) become ordinary ones", model.helpers));
  }
  if (model.objective && notation.objectives == Notation::Objectives::never) {
    warn("the objective, which is always 0, is left out");
  }
  if (!model.objective && notation.objectives == Notation::Objectives::always) {
    warn("the format always has an objective, so every solution is optimal at 0");
  }
}

}  // namespace myrmex::core
