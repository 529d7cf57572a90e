#include "lowering/descent_steps.hpp"

namespace myrmex::core {
namespace {

/// The model without its objective, and with the constraint that it beats `cutoff`.
Model better_than(const Model& model, Real cutoff) {
  Model question = model;
  question.objective.reset();
  const Objective& objective = *model.objective;
  const bool all_must = (objective.kind == Objective::Kind::maximum) != objective.maximise;
  Cardinality some_must{Cardinality::Kind::at_least_true, 1, {}};
  for (const uint32_t variable : cutoff < kInfinity ? objective.over : std::vector<uint32_t>()) {
    const Domain& domain = model.variables[variable].domain;
    Relation too_bad{.arity = 1};
    for (uint32_t position = 0; position < domain.size(); ++position) {
      if (Real(domain.value(position)) * (objective.maximise ? -1 : 1) < cutoff) {
        some_must.pairs.push_back({variable, position});
      } else {
        too_bad.tuples.push_back(position);
      }
    }
    if (all_must) {
      question.tables.push_back({{variable}, std::make_shared<Relation>(std::move(too_bad))});
    }
  }
  if (!all_must && cutoff < kInfinity) {
    question.cardinalities.push_back(std::move(some_must));
  }
  return question;
}

class ExtremumDescent final : public DescentSteps {
 public:
  explicit ExtremumDescent(const Model& model) : model_(model) {}

  [[nodiscard]] Model question(Real cutoff) const override { return better_than(model_, cutoff); }

 private:
  const Model& model_;
};

}  // namespace

std::unique_ptr<DescentSteps> extremum_descent(const Model& model) {
  return std::make_unique<ExtremumDescent>(model);
}

}  // namespace myrmex::core
