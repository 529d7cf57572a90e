#include "lowering/problem.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "kernels/breakout/penalty_lowering.hpp"
#include "kernels/lpph/lagrange_lowering.hpp"
#include "lowering/cost_lowering.hpp"
#include "model/validation.hpp"
#include "support/text.hpp"

namespace myrmex::core {
namespace {

/// Takes every term at its best, and tables as free.
Real least_cost_of(const Model& model) {
  const Objective& objective = *model.objective;
  if (objective.kind != Objective::Kind::sum) {
    return -kInfinity;
  }
  const int sign = objective.maximise ? -1 : 1;
  Real least = sign * objective.constant;
  for (const Term& term : objective.form.terms) {
    const Domain& domain = model.variables[term.variable].domain;
    const Real cost = sign * term.coefficient;
    least += term.position == Term::kByValue
                 ? std::min(cost * domain.lowest(), cost * domain.highest())
                 : std::min(cost, 0.0L);
  }
  for (const auto& [coefficient, index] : objective.form.continuous) {
    const ContinuousVariable& variable = model.continuous[index];
    least += coefficient == 0
                 ? 0
                 : sign * coefficient * (sign * coefficient > 0 ? variable.lower : variable.upper);
  }
  return least;
}

template <class SizeOf>
bool has_valid_positions(const Assignment& assignment, uint32_t variables, const SizeOf& size_of) {
  bool within = assignment.size() == variables;
  for (uint32_t variable = 0; within && variable < variables; ++variable) {
    within = assignment[variable] < size_of(variable);
  }
  return within;
}

}  // namespace

Problem::Problem(Model model)
    : why_not_binary_(myrmex::core::why_not_binary(model)), model_(std::move(model)) {
  if (model_->objective) {
    least_possible_cost_ = least_cost_of(*model_);
    whole_objective_ = has_whole_objective(*model_);
  }
}

const Model& Problem::model() const {
  return is_generated()
             ? generated_model_.get([&] { return model_of(BinaryView(generated_.host)); })
             : *model_;
}

Number Problem::as_objective(Real cost) const {
  const Real value = (has_objective() && model_->objective->maximise ? -cost : cost) + 0;
  if (whole_objective_ && is_whole(value) && std::abs(value) < 0x1p63L) {
    return static_cast<int64_t>(value);
  }
  // Drops the noise that binary fractions leave in a sum of decimals.
  return parse_real(fmt::format("{:.15g}", value)).value_or(static_cast<double>(value));
}

bool Problem::fits(const Assignment& assignment) const {
  return is_generated()
             ? fits_view(ViewKind::binary, assignment)
             : has_valid_positions(assignment, model_->variable_count(), [&](uint32_t variable) {
                 return model_->domain_size(variable);
               });
}

bool Problem::fits_view(ViewKind kind, const Assignment& values) const {
  if (kind == ViewKind::binary) {
    const BinaryView view(binary().host);
    return has_valid_positions(values, view.shape.variables,
                               [&](uint32_t variable) { return view.domain_size(variable); });
  }
  const FlatModel& source = flat();
  return has_valid_positions(values, source.variables(),
                             [&](uint32_t variable) { return source.size(variable); });
}

Verdict Problem::check(const Assignment& assignment, std::span<const double> reals) const {
  return is_generated() ? myrmex::core::check(BinaryView(generated_.host), assignment)
                        : myrmex::core::check(*model_, assignment, reals);
}

const FlatModel& Problem::flat(const Stop& stop) const {
  return flat_.get([&] { return flatten(model(), stop); });
}

ViewAddress Problem::binary_view(const Stop& stop) const {
  if (is_generated()) {
    return generated_;
  }
  const Block& block = binary_.get([&] { return lower_to_binary(*model_, stop); }).block;
  return {block.data(), nullptr, block.size(), model_->variable_count()};
}

ViewAddress Problem::view(ViewKind kind, const Stop& stop) const {
  if (kind == ViewKind::binary) {
    return binary_view(stop);
  }
  const FlatModel& source = flat(stop);
  const Block& block = flat_views_[static_cast<size_t>(kind) - 1].get([&] {
    Real least = source.constant;
    for (uint32_t variable = 0; variable < source.variables(); ++variable) {
      least += source.least_unary_cost(variable);
    }
    return least == kInfinity            ? Block()
           : kind == ViewKind::costs     ? lower_to_costs(source, stop)
           : kind == ViewKind::penalties ? lower_to_penalties(source, stop)
                                         : lower_to_lagrange(source, stop);
  });
  return {block.data(), nullptr, block.size(), source.variables()};
}

Assignment Problem::from_view(ViewKind kind, Assignment values) const {
  if (kind != ViewKind::binary) {
    values.resize(flat().model_variables);
  } else if (const BinaryView view(binary().host);
             !is_generated() && !binary_.value->positions.empty()) {
    for (uint32_t variable = 0; variable < values.size(); ++variable) {
      values[variable] = binary_.value->positions[view.first_value[variable] + values[variable]];
    }
  }
  return values;
}

Assignment Problem::to_view(ViewKind kind, Assignment positions) const {
  if (kind != ViewKind::binary) {
    return flat().with_selectors(std::move(positions));
  }
  const BinaryView view(binary().host);
  if (!is_generated() && !binary_.value->positions.empty()) {
    for (uint32_t variable = 0; variable < positions.size(); ++variable) {
      const auto kept = std::span(binary_.value->positions)
                            .subspan(view.first_value[variable], view.domain_size(variable));
      const auto found = std::lower_bound(kept.begin(), kept.end(), positions[variable]);
      const bool present = found != kept.end() && *found == positions[variable];
      positions[variable] = present ? static_cast<uint32_t>(found - kept.begin()) : 0;
    }
  }
  return positions;
}

}  // namespace myrmex::core
