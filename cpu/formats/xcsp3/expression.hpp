// The integer expressions of XCSP3's functional syntax. True is 1 and false is 0.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace myrmex::core::xcsp3 {

enum class Operator {
  constant,
  variable,
  set,
  negate,
  absolute,
  add,
  subtract,
  multiply,
  divide,
  modulo,
  square,
  power,
  minimum,
  maximum,
  distance,
  choose,
  // From here on the result is true or false.
  less,
  at_most,
  at_least,
  greater,
  differ,
  equal,
  in,
  not_in,
  negation,
  all,
  any,
  odd,
  same_truth,
  implies
};

struct Expression {
  Operator op = Operator::constant;
  int64_t value = 0;  ///< The constant, or the variable's number.
  std::vector<Expression> operands = {};

  static Expression constant(int64_t value) { return {Operator::constant, value}; }
  static Expression variable(uint32_t number) { return {Operator::variable, number}; }
  static Expression of(Operator op, std::vector<Expression> operands) {
    return {op, 0, std::move(operands)};
  }

  [[nodiscard]] bool is_truth() const { return op >= Operator::less; }
  /// The distinct variables, as they first appear.
  [[nodiscard]] std::vector<uint32_t> variables() const;
  /// With each variable replaced by its place in `scope`.
  [[nodiscard]] Expression over(std::span<const uint32_t> scope) const;
  /// Equal for equal expressions.
  [[nodiscard]] std::string key() const;

  /// What is undefined, such as a division by zero, counts as 0 here: see `where_defined`. Throws
  /// InputError on overflow.
  [[nodiscard]] int64_t evaluate(std::span<const int64_t> values) const;
};

using Expressions = std::vector<Expression>;

/// Throws InputError if there is no such operator.
Operator operator_named(std::string_view name);

/// `resolve` turns a name into a variable. Throws InputError on bad syntax.
Expression parse_expression(std::string_view text,
                            const std::function<uint32_t(std::string_view)>& resolve);

}  // namespace myrmex::core::xcsp3
