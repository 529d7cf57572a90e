#include "formats/xcsp3/poster.hpp"

#include <algorithm>

#include "formats/tabulate.hpp"
#include "model/limits.hpp"

namespace myrmex::core::xcsp3 {
namespace {

/// Tables on two variables become bit matrices, so they may be larger than the others.
constexpr double kMostPairs = 4e6;
constexpr double kMostTuples = limits::kDomainSize;
constexpr double kFewTuples = 512;

bool is_comparison(const Expression& expression) {
  return expression.op >= Operator::less && expression.op <= Operator::equal &&
         expression.operands.size() == 2;
}

bool is_linear_at_top(const Expression& expression) {
  const auto& operands = expression.operands;
  const auto is_constant = [](const Expression& operand) {
    return operand.op == Operator::constant;
  };
  return expression.op == Operator::add || expression.op == Operator::subtract ||
         expression.op == Operator::negate ||
         (expression.op == Operator::multiply &&
          std::count_if(operands.begin(), operands.end(), is_constant) + 1 >= std::ssize(operands));
}

}  // namespace

double Poster::space_of(std::span<const uint32_t> scope) const {
  double space = 1;
  for (const uint32_t variable : scope) {
    space *= model_.domain_size(variable);
  }
  return space;
}

std::vector<uint32_t> Poster::sizes_of(std::span<const uint32_t> scope) const {
  if (space_of(scope) > kMostPairs) {
    throw InputError(
        fmt::format("a part of it that is not linear spans {:.3g} tuples; the limit is {}",
                    space_of(scope), kMostPairs));
  }
  std::vector<uint32_t> sizes;
  for (const uint32_t variable : scope) {
    sizes.push_back(model_.domain_size(variable));
  }
  return sizes;
}

std::string Poster::domains_key(std::span<const uint32_t> scope) {
  domain_keys_.resize(model_.variables.size());
  std::string key;
  for (const uint32_t variable : scope) {
    const Domain& domain = model_.variables[variable].domain;
    if (domain_keys_[variable].empty()) {
      std::vector<int64_t> values;
      for (uint32_t position = 0; !domain.is_range() && position < domain.size(); ++position) {
        values.push_back(domain.value(position));
      }
      domain_keys_[variable] =
          fmt::format("{}+{}#{} ", domain.lowest(), domain.size(),
                      listed_domains_.try_emplace(values, listed_domains_.size()).first->second);
    }
    key += domain_keys_[variable];
  }
  return key;
}

void Poster::add(Table table) {
  poller_.tick(128);
  if (model_.tables.size() >= limits::kConstraints) {
    throw InputError(
        fmt::format("the model would have more than {} constraints", limits::kConstraints));
  }
  model_.tables.push_back(std::move(table));
}

Poster::Results Poster::evaluate_all(const Expression& expression,
                                     std::span<const uint32_t> scope) {
  const Expression local = expression.over(scope);
  Results results;
  std::vector<int64_t> values(scope.size());
  for_each_tuple(sizes_of(scope), [&](const std::vector<uint32_t>& tuple) {
    poller_.tick(16);
    for (size_t column = 0; column < scope.size(); ++column) {
      values[column] = model_.variables[scope[column]].domain.value(tuple[column]);
    }
    results.push_back(local.evaluate(values));
  });
  return results;
}

void Poster::tabulate(const Expression& truth, const std::vector<uint32_t>& scope) {
  auto& shared = relations_[truth.over(scope).key() + domains_key(scope)];
  if (!shared) {
    const Results results = evaluate_all(truth, scope);
    const auto holds = [](int64_t result) { return result != 0; };
    const bool list_allowed =
        2 * std::count_if(results.begin(), results.end(), holds) < std::ssize(results);
    Relation relation{static_cast<uint32_t>(scope.size()),
                      {},
                      {},
                      list_allowed ? 0 : kForbidden,
                      list_allowed ? kForbidden : 0};
    auto result = results.begin();
    for_each_tuple(sizes_of(scope), [&](const std::vector<uint32_t>& tuple) {
      if (holds(*result++) == list_allowed) {
        relation.tuples.insert(relation.tuples.end(), tuple.begin(), tuple.end());
      }
    });
    shared = std::make_shared<Relation>(std::move(relation));
  }
  add({scope, shared});
}

void Poster::require(const Expression& truth) {
  const std::vector<uint32_t> scope = truth.variables();
  const double space = space_of(scope);
  if (scope.size() <= 2 &&
      space <= (is_comparison(truth) && truth.op != Operator::differ ? 250'000 : kMostPairs)) {
    tabulate(truth, scope);
    return;
  }
  if (truth.op == Operator::all) {
    std::for_each(truth.operands.begin(), truth.operands.end(),
                  [&](const Expression& part) { require(part); });
  } else if (truth.op == Operator::equal && truth.operands.size() > 2) {
    for (size_t index = 1; index < truth.operands.size(); ++index) {
      require(Expression::of(Operator::equal, {truth.operands[index - 1], truth.operands[index]}));
    }
  } else if (is_comparison(truth) && truth.op != Operator::differ &&
             (space > kMostTuples || is_linear_at_top(truth.operands[0]) ||
              is_linear_at_top(truth.operands[1]))) {
    require_comparison(truth);
  } else if (space <= kMostTuples) {
    tabulate(truth, scope);
  } else if (truth.op == Operator::any) {
    require_some(truth.operands);
  } else if (truth.op == Operator::implies) {
    require_some({Expression::of(Operator::negation, {truth.operands[0]}), truth.operands[1]});
  } else {
    const Expression simple = with_simple_operands(truth);
    tabulate(simple, simple.variables());
  }
}

void Poster::require_comparison(const Expression& comparison) {
  Row row;
  Real constant = 0;
  linearise(comparison.operands[0], 1, row.form, constant);
  linearise(comparison.operands[1], -1, row.form, constant);
  const Operator op = comparison.op;
  if (op != Operator::less && op != Operator::at_most) {
    row.lower = -constant + (op == Operator::greater ? 1 : 0);
  }
  if (op != Operator::greater && op != Operator::at_least) {
    row.upper = -constant - (op == Operator::less ? 1 : 0);
  }
  model_.rows.push_back(std::move(row));
}

void Poster::require_some(const Expressions& truths) {
  Cardinality some{Cardinality::Kind::at_least_true, 1, {}};
  for (const Expression& truth : truths) {
    const std::vector<uint32_t> scope = truth.variables();
    const Expression simple = scope.size() == 1 ? truth : Expression::variable(variable_for(truth));
    const std::vector<uint32_t> own = simple.variables();
    const Results results = evaluate_all(simple, own);
    for (uint32_t position = 0; position < results.size(); ++position) {
      if (results[position] != 0) {
        some.pairs.push_back({own[0], position});
      }
    }
  }
  model_.cardinalities.push_back(std::move(some));
}

void Poster::linearise(const Expression& expression, Real factor, LinearForm& form,
                       Real& constant) {
  poller_.tick(16);
  const auto& operands = expression.operands;
  if (std::abs(factor) >= 0x1p62L || std::abs(constant) >= 0x1p62L) {
    throw InputError("an expression overflows 64-bit arithmetic");
  }
  if (expression.op == Operator::constant) {
    constant += factor * expression.value;
  } else if (expression.op == Operator::multiply && is_linear_at_top(expression)) {
    Expression rest = Expression::constant(1);
    for (const Expression& operand : operands) {
      if (operand.op == Operator::constant) {
        factor *= operand.value;
      } else {
        rest = operand;
      }
    }
    linearise(rest, factor, form, constant);
  } else if (is_linear_at_top(expression)) {
    for (size_t index = 0; index < operands.size(); ++index) {
      const bool negated =
          expression.op == Operator::negate || (expression.op == Operator::subtract && index == 1);
      linearise(operands[index], negated ? -factor : factor, form, constant);
    }
  } else if (const auto scope = expression.variables();
             scope.size() == 1 && expression.op != Operator::variable) {
    const Results results = evaluate_all(expression, scope);
    for (uint32_t position = 0; position < results.size(); ++position) {
      if (results[position] != 0) {
        form.terms.push_back({factor * results[position], scope[0], position});
      }
    }
  } else {
    form.terms.push_back({factor, variable_for(expression)});
  }
}

/// The same value from at most three variables.
Expression Poster::with_simple_operands(const Expression& expression) {
  const auto simple = [&](const Expression& operand) {
    return operand.op == Operator::constant || operand.op == Operator::set
               ? operand
               : Expression::variable(variable_for(operand));
  };
  const auto& operands = expression.operands;
  if (is_comparison(expression) || expression.op == Operator::distance) {
    return Expression::of(expression.op, {simple(Expression::of(Operator::subtract, operands)),
                                          Expression::constant(0)});
  }
  Expression result{expression.op};
  if (operands.size() > 2 && expression.op != Operator::choose) {
    // Equalities chain through the middle operand; the other operators just regroup.
    const bool chains = expression.op == Operator::equal || expression.op == Operator::same_truth;
    const auto middle = operands.begin() + std::ssize(operands) / 2;
    return Expression::of(
        chains ? Operator::all : expression.op,
        {simple(Expression::of(expression.op, {operands.begin(), middle + (chains ? 1 : 0)})),
         simple(Expression::of(expression.op, {middle, operands.end()}))});
  }
  std::transform(operands.begin(), operands.end(), std::back_inserter(result.operands), simple);
  return result;
}

uint32_t Poster::variable_for(const Expression& expression) {
  if (expression.op == Operator::variable) {
    return static_cast<uint32_t>(expression.value);
  }
  const std::string key = expression.key();
  if (const auto known = helpers_.find(key); known != helpers_.end()) {
    return known->second;
  }
  const std::vector<uint32_t> scope = expression.variables();
  const double space = space_of(scope);
  if (is_linear_at_top(expression) && space > kFewTuples) {
    return helpers_[key] = define_by_row(expression);
  }
  if (scope.size() <= 1 || space <= 8 * kFewTuples) {
    return helpers_[key] = define_by_table(expression, scope);
  }
  const Expression simple = with_simple_operands(expression);
  return helpers_[key] = define_by_table(simple, simple.variables());
}

uint32_t Poster::add_helper(const Domain& domain) {
  model_.variables.push_back({domain});
  ++model_.helpers;
  return model_.variable_count() - 1;
}

uint32_t Poster::define_by_table(const Expression& expression, std::vector<uint32_t> scope) {
  const Results values = evaluate_all(expression, scope);
  const Domain domain = Domain::of(values);
  Relation function{static_cast<uint32_t>(scope.size() + 1), {}, {}, 0, kForbidden};
  auto value = values.begin();
  for_each_tuple(sizes_of(scope), [&](const std::vector<uint32_t>& tuple) {
    function.tuples.insert(function.tuples.end(), tuple.begin(), tuple.end());
    function.tuples.push_back(*domain.position_of(*value++));
  });
  scope.push_back(add_helper(domain));
  add({scope, std::make_shared<Relation>(std::move(function))});
  return scope.back();
}

uint32_t Poster::define_by_row(const Expression& expression) {
  Row row;
  Real constant = 0;
  linearise(expression, 1, row.form, constant);
  Real least = constant;
  Real most = constant;
  for (const Term& term : row.form.terms) {
    const Domain& domain = model_.variables[term.variable].domain;
    const bool by_value = term.position == Term::kByValue;
    const Real one_end = by_value ? term.coefficient * domain.lowest() : 0;
    const Real other_end = by_value ? term.coefficient * domain.highest() : term.coefficient;
    least += std::min(one_end, other_end);
    most += std::max(one_end, other_end);
  }
  if (most - least >= limits::kRangeSize || std::abs(least) >= 0x1p62L) {
    throw InputError(
        fmt::format("a sum inside it can take more than {} values", limits::kRangeSize));
  }
  const uint32_t helper =
      add_helper(Domain(static_cast<uint32_t>(most - least + 1), static_cast<int64_t>(least)));
  row.form.terms.push_back({-1, helper});
  row.lower = row.upper = -constant;
  model_.rows.push_back(std::move(row));
  return helper;
}

}  // namespace myrmex::core::xcsp3
