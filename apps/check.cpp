#include <cmath>

#include "apps/arguments.hpp"
#include "apps/console.hpp"
#include "formats/formats.hpp"
#include "formats/json_text.hpp"
#include "formats/solution.hpp"
#include "lowering/problem.hpp"

namespace myrmex::core::app {
namespace {

int reject(const std::string& reason) {
  fmt::print("invalid: {}\n", reason);
  return kExitFailed;
}

std::optional<std::string> first_without_value(const Model& model, const Solution& values) {
  std::optional<std::string> name;
  model.for_each_visible(
      [&](uint32_t variable) {
        if (!name && values.positions[variable] == StoredSolution::kNotGiven) {
          name = model.name_of(variable);
        }
      },
      [&](uint32_t index) {
        if (!name && std::isnan(values.reals[index])) {
          name = model.continuous[index].name;
        }
      });
  return name;
}

bool agrees(const Number& claimed, const Number& actual) {
  if (std::holds_alternative<int64_t>(claimed) && std::holds_alternative<int64_t>(actual)) {
    return claimed == actual;
  }
  constexpr double kRelativeRounding = 1e-9;  // Of a value that another program has printed.
  return std::abs(to_double(claimed) - to_double(actual)) <=
         kTolerance + kRelativeRounding * std::abs(to_double(actual));
}

}  // namespace

int check_command(CommandLine line) {
  const auto arguments = Arguments::parse(
      line, {"FILE SOLUTION",
             "Check that a solution satisfies an instance and has the objective that it claims.",
             {format_flag(), capacity_flag()},
             "Exits with 0 if it does, and 1 if not.\n\nExample:\n"
             "  myrmex check hard.csp hard.json\n"});
  if (!arguments) {
    return 0;
  }
  const Problem problem(read_model(arguments->operands()[0], arguments->read_options()));
  StoredSolution stored =
      read_solution(load_source(arguments->operands()[1], {}, warn), problem.model());
  if (!stored.values) {
    return reject("the file holds no solution");
  }
  if (stored.mismatch) {
    return reject(*stored.mismatch);
  }
  if (const auto name = first_without_value(problem.model(), *stored.values)) {
    return reject(*name + " has no value");
  }
  complete_helpers(problem.model(), *stored.values);
  const Verdict verdict = problem.check(stored.values->positions, stored.values->reals);
  if (!verdict.feasible()) {
    return reject(
        fmt::format("{} ({} violated in all)", verdict.first_violation, verdict.violations));
  }
  if (!problem.has_objective()) {
    fmt::print("valid\n");
    return 0;
  }
  const Number objective = problem.as_objective(verdict.cost);
  if (stored.objective && !agrees(*stored.objective, objective)) {
    return reject(fmt::format("the objective is {}, not {}", json_number(objective),
                              json_number(stored.objective)));
  }
  fmt::print("valid, objective {}\n", json_number(objective));
  return 0;
}

}  // namespace myrmex::core::app
