#include "formats/xcsp3/expression.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_set>

#include "model/limits.hpp"
#include "myrmex/error.hpp"
#include "support/text.hpp"

namespace myrmex::core::xcsp3 {
namespace {

using enum Operator;

struct Signature {
  std::string_view name;
  Operator op;
  size_t fewest;
  size_t most;
};

constexpr size_t kMany = ~size_t{0};
constexpr Signature kSignatures[] = {
    {"set", set, 0, kMany},   {"neg", negate, 1, 1},      {"abs", absolute, 1, 1},
    {"add", add, 1, kMany},   {"sub", subtract, 2, 2},    {"mul", multiply, 1, kMany},
    {"div", divide, 2, 2},    {"mod", modulo, 2, 2},      {"sqr", square, 1, 1},
    {"pow", power, 2, 2},     {"min", minimum, 1, kMany}, {"max", maximum, 1, kMany},
    {"dist", distance, 2, 2}, {"if", choose, 3, 3},       {"lt", less, 2, 2},
    {"le", at_most, 2, 2},    {"ge", at_least, 2, 2},     {"gt", greater, 2, 2},
    {"ne", differ, 2, 2},     {"eq", equal, 2, kMany},    {"in", in, 2, 2},
    {"notin", not_in, 2, 2},  {"not", negation, 1, 1},    {"and", all, 1, kMany},
    {"or", any, 1, kMany},    {"xor", odd, 1, kMany},     {"iff", same_truth, 2, kMany},
    {"imp", implies, 2, 2}};

const Signature& signature_of(std::string_view name) {
  const std::string lower = lower_case(name);
  for (const Signature& signature : kSignatures) {
    if (signature.name == lower) {
      return signature;
    }
  }
  throw InputError(fmt::format("the operator {} is not supported", quote(name)));
}

int64_t narrowed(__int128_t wide) {
  if (wide > INT64_MAX || wide < -INT64_MAX) {
    throw InputError("an expression overflows 64-bit arithmetic");
  }
  return static_cast<int64_t>(wide);
}

int64_t raised(int64_t base, int64_t exponent) {
  if (exponent < 0) {
    return 0;
  }
  int64_t result = 1;
  // A base of 0, 1 or -1 repeats, and any other soon overflows.
  for (int64_t left = exponent > 66 ? 64 + exponent % 2 : exponent; left > 0; --left) {
    result = narrowed(__int128_t{result} * base);
  }
  return result;
}

int64_t combine(Operator op, int64_t a, int64_t b) {
  const __int128_t wide = a;
  switch (op) {
    case add:
      return narrowed(wide + b);
    case subtract:
      return narrowed(wide - b);
    case multiply:
      return narrowed(wide * b);
    case divide:
      return b != 0 ? narrowed(wide / b) : 0;
    case modulo:
      return b != 0 ? narrowed(wide % b) : 0;
    case power:
      return raised(a, b);
    case minimum:
      return std::min(a, b);
    case maximum:
      return std::max(a, b);
    case distance:
      return std::abs(narrowed(wide - b));
    case less:
      return a < b;
    case at_most:
      return a <= b;
    case at_least:
      return a >= b;
    case greater:
      return a > b;
    case differ:
      return a != b;
    default:
      return (a != 0) != (b != 0);
  }
}

class Parser {
 public:
  Parser(std::string_view text, const std::function<uint32_t(std::string_view)>& resolve)
      : rest_(text), resolve_(resolve) {}

  Expression parse_all() {
    Expression expression = parse(0);
    if (accept(')') || !rest_.empty()) {
      throw InputError(fmt::format("expected the end of the expression, found {}", quote(rest_)));
    }
    require_number(expression);
    return expression;
  }

 private:
  static void require_number(const Expression& expression) {
    if (expression.op == set) {
      throw InputError("a set can only be the second operand of 'in' or 'notin'");
    }
  }

  bool accept(char symbol) {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t\n"), rest_.size()));
    const bool present = rest_.starts_with(symbol);
    rest_.remove_prefix(present ? 1 : 0);
    return present;
  }

  Expression parse(uint32_t depth) {
    if (depth > limits::kDepth) {
      throw InputError(fmt::format("an expression is nested more than {} deep", limits::kDepth));
    }
    accept('+');
    const std::string_view word = rest_.substr(0, rest_.find_first_of("(), \t\n"));
    if (word.empty()) {
      throw InputError(fmt::format("expected an expression, found {}", quote(rest_)));
    }
    rest_.remove_prefix(word.size());
    if (!accept('(')) {
      const auto number = word == "true" ? 1 : word == "false" ? 0 : parse_integer(word);
      return number ? Expression::constant(narrowed(*number))
                    : Expression::variable(resolve_(word));
    }
    const Signature& signature = signature_of(word);
    Expression result{signature.op};
    while (!accept(')')) {
      if (!result.operands.empty() && !accept(',')) {
        throw InputError(fmt::format("expected ',' or ')', found {}", quote(rest_)));
      }
      const Expression& operand = result.operands.emplace_back(parse(depth + 1));
      if ((result.op != in && result.op != not_in) || result.operands.size() != 2) {
        require_number(operand);
      } else if (operand.op != set) {
        throw InputError(fmt::format("'{}' needs a set", word));
      }
    }
    if (result.operands.size() < signature.fewest || result.operands.size() > signature.most) {
      throw InputError(fmt::format("'{}' cannot take {} operands", word, result.operands.size()));
    }
    return result;
  }

  std::string_view rest_;
  const std::function<uint32_t(std::string_view)>& resolve_;
};

void collect_variables(const Expression& expression, std::vector<uint32_t>& list,
                       std::unordered_set<int64_t>& seen) {
  if (expression.op == variable && seen.insert(expression.value).second) {
    list.push_back(static_cast<uint32_t>(expression.value));
  }
  for (const Expression& operand : expression.operands) {
    collect_variables(operand, list, seen);
  }
}

}  // namespace

std::vector<uint32_t> Expression::variables() const {
  std::vector<uint32_t> list;
  std::unordered_set<int64_t> seen;
  collect_variables(*this, list, seen);
  return list;
}

Expression Expression::over(std::span<const uint32_t> scope) const {
  Expression local{op, op == Operator::variable
                           ? std::find(scope.begin(), scope.end(), value) - scope.begin()
                           : value};
  for (const Expression& operand : operands) {
    local.operands.push_back(operand.over(scope));
  }
  return local;
}

std::string Expression::key() const {
  std::string text = fmt::format("{}:{}(", static_cast<int>(op), value);
  for (const Expression& operand : operands) {
    text += operand.key();
  }
  return text + ')';
}

int64_t Expression::evaluate(std::span<const int64_t> values) const {
  if (op == Operator::constant || op == Operator::variable) {
    return op == Operator::constant ? value : values[value];
  }
  const int64_t first = operands[0].evaluate(values);
  const auto holds = [&](const Expression& other) { return other.evaluate(values) != 0; };
  const auto matches = [&](const Expression& other) {
    return op == same_truth ? holds(other) == (first != 0) : other.evaluate(values) == first;
  };
  switch (op) {
    case negate:
      return -first;
    case absolute:
      return std::abs(first);
    case square:
      return combine(multiply, first, first);
    case negation:
      return first == 0;
    case equal:
    case same_truth:
      return std::all_of(operands.begin() + 1, operands.end(), matches);
    case in:
    case not_in:
      return std::any_of(operands[1].operands.begin(), operands[1].operands.end(), matches) ==
             (op == in);
    case choose:
      return operands[first != 0 ? 1 : 2].evaluate(values);
    case all:
      return first != 0 && std::all_of(operands.begin() + 1, operands.end(), holds);
    case any:
      return first != 0 || std::any_of(operands.begin() + 1, operands.end(), holds);
    case implies:
      return first == 0 || holds(operands[1]);
    default:
      break;
  }
  int64_t result = op == odd ? static_cast<int64_t>(first != 0) : first;
  for (size_t index = 1; index < operands.size(); ++index) {
    result = combine(op, result, operands[index].evaluate(values));
  }
  return result;
}

Operator operator_named(std::string_view name) { return signature_of(name).op; }

Expression parse_expression(std::string_view text,
                            const std::function<uint32_t(std::string_view)>& resolve) {
  return Parser(text, resolve).parse_all();
}

}  // namespace myrmex::core::xcsp3
