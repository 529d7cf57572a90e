#include "model/checker.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <set>

namespace myrmex::core {
namespace {

Cost cost_of(const Table& table, const Assignment& assignment) {
  const Relation& relation = *table.relation;
  const auto matches = [&](uint32_t listed, uint32_t variable) {
    return listed == assignment[variable] || listed == Relation::kAny;
  };
  for (size_t index = relation.size(); index-- > 0;) {
    const auto tuple = relation.tuple(index);
    if (std::equal(tuple.begin(), tuple.end(), table.scope.begin(), matches)) {
      return relation.cost(index);
    }
  }
  return relation.default_cost;
}

size_t true_pairs(const Cardinality& cardinality, const Assignment& assignment) {
  return std::count_if(cardinality.pairs.begin(), cardinality.pairs.end(), [&](const Pair& pair) {
    return assignment[pair.variable] == pair.position;
  });
}

bool holds(const Cardinality& cardinality, const Assignment& assignment) {
  using Kind = Cardinality::Kind;
  const Kind kind = cardinality.kind;
  const size_t are_true = true_pairs(cardinality, assignment);
  const size_t counted = kind == Kind::at_least_true || kind == Kind::at_most_true
                             ? are_true
                             : cardinality.pairs.size() - are_true;
  return kind == Kind::at_least_true || kind == Kind::at_least_false ? counted >= cardinality.count
                                                                     : counted <= cardinality.count;
}

Real value_of(const LinearForm& form, const Model& model, const Assignment& assignment,
              std::span<const double> reals) {
  Real sum = 0;
  for (const Term& term : form.terms) {
    const uint32_t position = assignment[term.variable];
    if (term.position == Term::kByValue) {
      sum += term.coefficient * model.variables[term.variable].domain.value(position);
    } else if (term.position == position) {
      sum += term.coefficient;
    }
  }
  for (const ContinuousTerm& term : form.continuous) {
    sum += Real{term.coefficient} * reals[term.variable];
  }
  return sum;
}

/// False for a NaN.
bool is_within(Real value, Real lower, Real upper) {
  return value - lower >= -kTolerance && upper - value >= -kTolerance;
}

Real objective_of(const Model& model, const Assignment& assignment, std::span<const double> reals) {
  const Objective& objective = *model.objective;
  if (objective.kind == Objective::Kind::sum) {
    return objective.constant + value_of(objective.form, model, assignment, reals);
  }
  if (objective.kind == Objective::Kind::colours) {
    return static_cast<Real>(std::set(assignment.begin(), assignment.end()).size());
  }
  std::set<int64_t> values;
  for (const uint32_t variable : objective.over) {
    values.insert(model.variables[variable].domain.value(assignment[variable]));
  }
  return objective.kind == Objective::Kind::minimum ? *values.begin() : *values.rbegin();
}

std::string describe_values(const Model& model, const std::vector<uint32_t>& scope,
                            const Assignment& assignment) {
  std::vector<std::string> parts;
  parts.reserve(scope.size());
  for (const uint32_t variable : scope) {
    parts.push_back(fmt::format("{} = {}", model.name_of(variable),
                                model.variables[variable].domain.value(assignment[variable])));
  }
  return parts.empty() ? "everything" : fmt::format("{}", fmt::join(parts, ", "));
}

void check_bounds(const Model& model, std::span<const double> reals, Verdict& verdict) {
  if (reals.size() != model.continuous.size()) {
    add_violation(verdict, [] { return "the continuous variables have no values"; });
    return;
  }
  for (size_t index = 0; index < reals.size(); ++index) {
    const ContinuousVariable& variable = model.continuous[index];
    if (!std::isfinite(reals[index]) || !is_within(reals[index], variable.lower, variable.upper)) {
      add_violation(verdict, [&] {
        return fmt::format("{} = {} is outside [{}, {}]", variable.name, reals[index],
                           variable.lower, variable.upper);
      });
    }
  }
}

/// Returns the total of the soft costs.
Real check_tables(const Model& model, const Assignment& assignment, Verdict& verdict) {
  Real total = 0;
  for (size_t index = 0; index < model.tables.size(); ++index) {
    const Table& table = model.tables[index];
    const Cost cost = cost_of(table, assignment);
    if (cost == kForbidden) {
      add_violation(verdict, [&] {
        return fmt::format("constraint {} forbids {}", index + 1,
                           describe_values(model, table.scope, assignment));
      });
    } else {
      total += cost;
    }
  }
  if (const Cost top = model.objective ? model.objective->top : kForbidden; total >= top) {
    add_violation(verdict, [&] { return fmt::format("the total cost reaches top, {}", top); });
  }
  return total;
}

}  // namespace

Verdict check(const Model& model, const Assignment& assignment, std::span<const double> reals) {
  Verdict verdict = check_domains(assignment, model.variable_count(),
                                  [&](uint32_t variable) { return model.domain_size(variable); });
  check_bounds(model, reals, verdict);
  if (!verdict.feasible()) {
    verdict.violations += model.tables.size() + model.cardinalities.size() + model.rows.size();
    return verdict;
  }
  verdict.cost = check_tables(model, assignment, verdict);
  for (size_t index = 0; index < model.cardinalities.size(); ++index) {
    const Cardinality& cardinality = model.cardinalities[index];
    if (!holds(cardinality, assignment)) {
      add_violation(verdict, [&] {
        return fmt::format("clause or counting constraint {} fails: {} of its {} pairs are true",
                           index + 1, true_pairs(cardinality, assignment),
                           cardinality.pairs.size());
      });
    }
  }
  for (size_t index = 0; index < model.rows.size(); ++index) {
    const Row& row = model.rows[index];
    const Real value = value_of(row.form, model, assignment, reals);
    if (!is_within(value, row.lower, row.upper)) {
      add_violation(verdict, [&] {
        return fmt::format("row {} is {:.19g}, outside [{:.19g}, {:.19g}]",
                           row.name.empty() ? std::to_string(index + 1) : row.name, value,
                           row.lower, row.upper);
      });
    }
  }
  if (model.objective) {
    verdict.cost += objective_of(model, assignment, reals) * (model.objective->maximise ? -1 : 1);
  }
  return verdict;
}

void complete_helpers(const Model& model, Solution& solution) {
  Assignment& assignment = solution.positions;
  assignment.resize(model.variable_count());
  std::vector<std::vector<std::function<bool()>>> conditions(model.helpers);
  const auto file_under_highest = [&](const auto& items, auto variable_of, auto condition) {
    uint32_t end = 0;
    for (const auto& item : items) {
      end = std::max(end, std::invoke(variable_of, item) + 1);
    }
    if (end > model.visible_count()) {
      conditions[end - 1 - model.visible_count()].emplace_back(condition);
    }
  };
  for (const Table& table : model.tables) {
    file_under_highest(table.scope, std::identity(),
                       [&] { return cost_of(table, assignment) != kForbidden; });
  }
  for (const Cardinality& cardinality : model.cardinalities) {
    file_under_highest(cardinality.pairs, &Pair::variable,
                       [&] { return holds(cardinality, assignment); });
  }
  for (const Row& row : model.rows) {
    file_under_highest(row.form.terms, &Term::variable, [&] {
      return is_within(value_of(row.form, model, assignment, solution.reals), row.lower, row.upper);
    });
  }
  for (uint32_t helper = model.visible_count(); helper < model.variable_count(); ++helper) {
    const auto& all = conditions[helper - model.visible_count()];
    for (assignment[helper] = 0;
         assignment[helper] + 1 < model.domain_size(helper) &&
         !std::all_of(all.begin(), all.end(), [](const auto& condition) { return condition(); });) {
      ++assignment[helper];
    }
  }
}

}  // namespace myrmex::core
