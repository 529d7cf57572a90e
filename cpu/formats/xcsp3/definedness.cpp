#include "formats/xcsp3/definedness.hpp"

namespace myrmex::core::xcsp3 {
namespace {

size_t nodes_in(const Expression& expression) {
  size_t nodes = 1;
  for (const Expression& operand : expression.operands) {
    nodes += nodes_in(operand);
  }
  return nodes;
}

/// What the operator itself asks of its last operand, unless that is sure to be so.
std::optional<Expression> own_condition(const Expression& expression, const Model& model) {
  const bool is_power = expression.op == Operator::power;
  if (!is_power && expression.op != Operator::divide && expression.op != Operator::modulo) {
    return std::nullopt;
  }
  const Expression& last = expression.operands.back();
  if (last.op == Operator::constant || last.op == Operator::variable) {
    const Domain domain =
        last.op == Operator::constant ? Domain(1, last.value) : model.variables[last.value].domain;
    if (is_power ? domain.lowest() >= 0 : !domain.position_of(0)) {
      return std::nullopt;
    }
  }
  return Expression::of(is_power ? Operator::at_least : Operator::differ,
                        {last, Expression::constant(0)});
}

/// Of `and`, `or` or `imp`: all operands are defined, or one that is decides it.
Expression where_decided(const Expression& logical, const Expressions& defined) {
  Expression some = Expression::of(Operator::any, {Expression::of(Operator::all, defined)});
  for (size_t index = 0; index < defined.size(); ++index) {
    const Expression& operand = logical.operands[index];
    const bool by_falsehood =
        logical.op == Operator::all || (logical.op == Operator::implies && index == 0);
    some.operands.push_back(Expression::of(
        Operator::all,
        {defined[index], by_falsehood ? Expression::of(Operator::negation, {operand}) : operand}));
  }
  return some;
}

}  // namespace

std::optional<Expression> where_defined(const Expression& expression, const Model& model,
                                        Poster& poster) {
  // Conditions are repeated in those above them, so without helpers they could double each level.
  constexpr size_t kMostRepeatedNodes = 256;
  Expressions of_operands;
  Expressions needed;
  for (const Expression& operand : expression.operands) {
    std::optional<Expression> condition = where_defined(operand, model, poster);
    if (condition && nodes_in(*condition) > kMostRepeatedNodes) {
      condition = Expression::variable(poster.variable_for(*condition));
    }
    of_operands.push_back(condition.value_or(Expression::constant(1)));
    if (condition) {
      needed.push_back(std::move(*condition));
    }
  }
  if (auto own = own_condition(expression, model)) {
    needed.push_back(std::move(*own));
  }
  if (needed.empty()) {
    return std::nullopt;
  }
  switch (expression.op) {
    case Operator::all:
    case Operator::any:
    case Operator::implies:
      return where_decided(expression, of_operands);
    case Operator::choose:
      return Expression::of(
          Operator::all,
          {of_operands[0], Expression::of(Operator::choose, {expression.operands[0], of_operands[1],
                                                             of_operands[2]})});
    default:
      return needed.size() == 1 ? needed[0] : Expression::of(Operator::all, std::move(needed));
  }
}

}  // namespace myrmex::core::xcsp3
