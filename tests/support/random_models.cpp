#include "tests/support/random_models.hpp"

#include "model/validation.hpp"

namespace myrmex::core::testing {
namespace {

class ModelDrawer {
 public:
  ModelDrawer(const ModelShape& shape, uint64_t seed) : shape_(shape), random_(seed) {}

  Model draw() {
    for (uint32_t index = 0; index < shape_.variables; ++index) {
      model_.variables.push_back({domain()});
    }
    for (uint32_t index = 0; index < shape_.tables; ++index) {
      add_table();
    }
    for (uint32_t index = 0; index < shape_.cardinalities; ++index) {
      add_cardinality();
    }
    for (uint32_t index = 0; index < shape_.rows; ++index) {
      add_row();
    }
    if (shape_.soft || shape_.linear_objective) {
      model_.objective.emplace();
      model_.objective->top =
          !shape_.linear_objective && between(0, 3) == 0 ? between(5, 20) : kForbidden;
    }
    if (shape_.linear_objective) {
      model_.objective->maximise = !shape_.soft && between(0, 1) == 0;
      model_.objective->constant = between(-5, 5);
      model_.objective->form = form();
    }
    validate(model_);
    return model_;
  }

 private:
  int between(int low, int high) { return std::uniform_int_distribution(low, high)(random_); }
  uint32_t below(uint32_t end) { return between(0, static_cast<int>(end) - 1); }

  Pair pair() {
    const uint32_t variable = below(shape_.variables);
    return {variable, below(model_.domain_size(variable))};
  }

  Domain domain() {
    if (shape_.largest_domain == 2) {
      return Domain(2);
    }
    return between(0, 4) == 0 ? Domain::of({-3, 0, between(1, 7)})
                              : Domain(1 + below(shape_.largest_domain), between(-2, 2));
  }

  LinearForm form() {
    LinearForm form;
    for (uint32_t index = 0; index <= shape_.variables; ++index) {
      const auto [variable, position] = pair();
      form.terms.push_back(
          {static_cast<Real>(between(-9, 9)), variable, below(3) == 0 ? position : Term::kByValue});
    }
    return form;
  }

  /// Scopes may repeat a variable, and tuples may be listed twice.
  void add_table() {
    Relation relation{.arity = 1 + below(shape_.largest_arity)};
    std::vector<uint32_t> scope;
    uint32_t combinations = 1;
    while (scope.size() < relation.arity) {
      scope.push_back(below(shape_.variables));
      combinations *= model_.domain_size(scope.back());
    }
    const bool supports = below(3) == 0;
    for (uint32_t tuple = 0; tuple < (supports ? 2 * combinations : combinations / 2); ++tuple) {
      for (const uint32_t variable : scope) {
        relation.tuples.push_back(below(model_.domain_size(variable)));
      }
      if (shape_.soft) {
        relation.costs.push_back(below(8) == 0 ? kForbidden : between(0, 9));
      }
    }
    relation.listed_cost = supports ? 0 : kForbidden;
    relation.default_cost = !supports ? 0 : shape_.soft ? between(1, 5) : kForbidden;
    model_.tables.push_back({scope, std::make_shared<Relation>(relation)});
  }

  void add_cardinality() {
    const uint32_t kind = below(4);
    model_.cardinalities.push_back({static_cast<Cardinality::Kind>(kind),
                                    (kind < 2 ? 1 : 2) + below(2),
                                    {pair(), pair(), pair(), pair()}});
  }

  /// Around the sum of some assignment, so that the row alone has a solution.
  void add_row() {
    Row row{form()};
    Assignment some;
    for (uint32_t variable = 0; variable < shape_.variables; ++variable) {
      some.push_back(below(model_.domain_size(variable)));
    }
    const Real sum = check(Model{model_.variables, {}, Objective{.form = row.form}}, some).cost;
    const uint32_t kind = below(7);
    row.lower = kind == 0 ? sum : kind < 5 ? sum - between(0, 6) : -kInfinity;
    row.upper = kind == 0 ? sum : kind > 2 ? sum + between(0, 6) : kInfinity;
    model_.rows.push_back(row);
  }

  ModelShape shape_;
  std::mt19937_64 random_;
  Model model_;
};

}  // namespace

Model random_model(const ModelShape& shape, uint64_t seed) {
  return ModelDrawer(shape, seed).draw();
}

Model varied_model(uint64_t seed) {
  const ModelShape shapes[] = {
      {},
      {.linear_objective = true},
      {.tables = 5, .rows = 1, .soft = true},
      {.tables = 3, .soft = true, .linear_objective = true},
      {.tables = 8, .largest_arity = 2, .cardinalities = 0, .rows = 0, .soft = true},
      {.variables = 9, .largest_domain = 2, .tables = 0, .rows = 3, .linear_objective = true}};
  return random_model(shapes[seed % std::size(shapes)], seed);
}

Optimum optimum_of(const Model& model) {
  Optimum optimum;
  enumerate(model, [&](const Assignment& values) {
    const Verdict verdict = check(model, values);
    optimum.solutions += verdict.feasible() ? 1 : 0;
    if (verdict.feasible() && verdict.cost < optimum.cost) {
      optimum.cost = verdict.cost;
      optimum.assignment = values;
    }
  });
  return optimum;
}

}  // namespace myrmex::core::testing
