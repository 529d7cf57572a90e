// XCSP3's rule for what is undefined, against a direct reading of it.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <functional>
#include <random>

#include "formats/formats.hpp"
#include "model/checker.hpp"
#include "myrmex/error.hpp"

namespace myrmex::core::testing {
namespace {

using MaybeValue = std::optional<int64_t>;
using FourValues = std::array<int64_t, 4>;

struct Formula {
  std::string op;  ///< Or a leaf: "x" for a variable, and nothing for a constant.
  int64_t number = 0;
  std::vector<Formula> operands = {};

  [[nodiscard]] std::string text() const {
    if (operands.empty()) {
      return op.empty() ? std::to_string(number) : fmt::format("x[{}]", number);
    }
    std::vector<std::string> parts;
    parts.reserve(operands.size());
    for (const Formula& operand : operands) {
      parts.push_back(operand.text());
    }
    return op == "notin" ? fmt::format("notin({},set({},{}))", parts[0], parts[1], parts[2])
                         : fmt::format("{}({})", op, fmt::join(parts, ","));
  }
};

Formula random_formula(std::mt19937& random, int depth) {
  static const std::vector<std::pair<std::string, int>> operators = {
      {"div", 2}, {"div", 2}, {"mod", 2}, {"mod", 2}, {"pow", 2}, {"add", 2}, {"mul", 2},
      {"min", 3}, {"if", 3},  {"eq", 2},  {"eq", 3},  {"ne", 2},  {"le", 2},  {"notin", 3},
      {"not", 1}, {"or", 2},  {"or", 3},  {"and", 3}, {"imp", 2}, {"iff", 2}, {"xor", 2}};
  if (depth == 0 || random() % 8 == 0) {
    return random() % 5 == 0 ? Formula{"", static_cast<int64_t>(random() % 4) - 1}
                             : Formula{"x", static_cast<int64_t>(random() % 4)};
  }
  const auto& [op, arity] = operators[random() % operators.size()];
  Formula formula{op};
  for (int index = 0; index < arity; ++index) {
    formula.operands.push_back(random_formula(random, op == "pow" ? 0 : depth - 1));
  }
  return formula;
}

MaybeValue strict_value(const std::string& op, const std::vector<int64_t>& v) {
  if (op == "div" || op == "mod") {
    return v[1] == 0 ? MaybeValue() : MaybeValue(op == "div" ? v[0] / v[1] : v[0] % v[1]);
  }
  if (op == "pow") {
    int64_t power = 1;
    for (int64_t left = v[1]; left > 0; --left) {
      power *= v[0];
    }
    return v[1] < 0 ? MaybeValue() : power;
  }
  if (op == "add" || op == "mul" || op == "min") {
    return op == "add" ? v[0] + v[1] : op == "mul" ? v[0] * v[1] : std::min({v[0], v[1], v[2]});
  }
  if (op == "iff" || op == "xor") {
    return ((v[0] != 0) == (v[1] != 0)) == (op == "iff");
  }
  const auto equal = std::count(v.begin(), v.end(), v[0]);
  return op == "not"  ? v[0] == 0
         : op == "le" ? v[0] <= v[1]
         : op == "eq" ? equal == std::ssize(v)
                      : equal == 1;
}

MaybeValue formula_value(const Formula& formula, const FourValues& point) {
  const std::string& op = formula.op;
  if (formula.operands.empty()) {
    return op.empty() ? formula.number : point[formula.number];
  }
  std::vector<MaybeValue> all;
  std::vector<int64_t> defined;
  for (const Formula& operand : formula.operands) {
    if (const MaybeValue value = all.emplace_back(formula_value(operand, point))) {
      defined.push_back(op == "imp" && all.size() == 1 ? static_cast<int64_t>(*value == 0)
                                                       : *value);
    }
  }
  const bool is_complete = defined.size() == all.size();
  if (op == "if") {
    return all[0] ? all[all[0] != 0 ? 1 : 2] : MaybeValue();
  }
  if (op == "or" || op == "imp" || op == "and") {
    const bool decisive = op != "and";
    const bool is_decided = std::any_of(defined.begin(), defined.end(),
                                        [&](int64_t value) { return (value != 0) == decisive; });
    return is_decided || is_complete ? MaybeValue(is_decided == decisive) : MaybeValue();
  }
  return is_complete ? strict_value(op, defined) : MaybeValue();
}

/// `cost_for` gives a point's cost from the formula's value there, or nothing if it is no solution.
void expect_the_rule(const std::string& pattern,
                     const std::function<MaybeValue(MaybeValue)>& cost_for) {
  constexpr int kFormulas = 180;
  constexpr int kPoints = 81;
  int read = 0;
  for (int seed = 0; seed < kFormulas; ++seed) {
    std::mt19937 random(seed);
    const Formula formula = random_formula(random, 1 + seed / 3 % 6);
    // The narrowest is one table and is enumerated. The widest is taken apart.
    const int64_t reach = std::array{1, 4, 8}[seed % 3];
    const std::string text = fmt::format(
        R"(<instance><variables><array id="x" size="[4]">{}..{}</array></variables>{}</instance>)",
        -reach, reach, fmt::format(fmt::runtime(pattern), formula.text()));
    Model model;
    try {
      model = read_model(Source{"formula", text}, find_format("xcsp3"));
    } catch (const InputError&) {
      continue;  // Too large.
    }
    ++read;
    for (int index = 0; index < kPoints; ++index) {
      FourValues point{};
      Solution solution;
      for (int variable = 0, rest = index; variable < 4; ++variable, rest /= 3) {
        point[variable] = random() % 2 == 0 ? rest % 3 - 1 : (rest % 3 - 1) * (1 + index % reach);
        solution.positions.push_back(static_cast<uint32_t>(point[variable] + reach));
      }
      complete_helpers(model, solution);
      const Verdict verdict = check(model, solution.positions);
      ASSERT_EQ(verdict.feasible() ? MaybeValue(verdict.cost) : MaybeValue(),
                cost_for(formula_value(formula, point)))
          << fmt::format("{} at {}", text, fmt::join(point, " "));
    }
  }
  EXPECT_GT(read, kFormulas * 3 / 4);
}

TEST(UndefinedValues, FailAConstraintUnlessItsDefinedPartsDecideIt) {
  expect_the_rule("<constraints><intension>{}</intension></constraints>",
                  [](MaybeValue value) { return value.value_or(0) != 0 ? 0 : MaybeValue(); });
}

TEST(UndefinedValues, AreNotMadeTrueByNegation) {
  expect_the_rule("<constraints><intension>not({})</intension></constraints>",
                  [](MaybeValue value) { return value == 0 ? 0 : MaybeValue(); });
}

TEST(UndefinedValues, AreRuledOutInLists) {
  expect_the_rule(
      "<constraints><count><list>{} 1</list><values>0</values><condition>(eq,0)</condition>"
      "</count></constraints>",
      [](MaybeValue value) { return value.value_or(0) != 0 ? 0 : MaybeValue(); });
}

TEST(UndefinedValues, AreRuledOutInObjectives) {
  expect_the_rule("<objectives><minimize>{}</minimize></objectives>", std::identity());
}

}  // namespace
}  // namespace myrmex::core::testing
