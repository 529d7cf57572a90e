#include <algorithm>

#include "apps/arguments.hpp"
#include "apps/console.hpp"
#include "formats/formats.hpp"
#include "formats/json_text.hpp"
#include "formats/solution.hpp"
#include "model/checker.hpp"

namespace myrmex::app {
namespace {

int reject(const std::string& reason) {
  fmt::print("invalid: {}\n", reason);
  return kExitFailed;
}

}  // namespace

int check_command(CommandLine line) {
  const auto arguments = Arguments::parse(
      line, {"FILE SOLUTION",
             "Check that a solution satisfies an instance and has the objective that it claims.",
             {format_flag()},
             "Exits with 0 if it does, and 1 if not.\n\nExample:\n"
             "  myrmex check hard.csp hard.json\n"});
  if (!arguments) {
    return 0;
  }
  const Model model = read_model(arguments->operands()[0], arguments->text("format"), {}, warn);
  const StoredSolution stored =
      read_solution(load_source(arguments->operands()[1], {}, warn), model);
  if (!stored.assignment) {
    return reject("the file holds no solution");
  }
  if (stored.mismatch) {
    return reject(*stored.mismatch);
  }
  const Assignment& assignment = *stored.assignment;
  const auto missing = std::find(assignment.begin(), assignment.end(), StoredSolution::kNotGiven);
  if (missing != assignment.end()) {
    return reject(model.name_of(static_cast<uint32_t>(missing - assignment.begin())) +
                  " has no value");
  }
  const Verdict verdict = check(model, assignment);
  if (!verdict.feasible()) {
    return reject(
        fmt::format("{} ({} violated in all)", verdict.first_violation, verdict.violations));
  }
  if (!model.objective) {
    fmt::print("valid\n");
    return 0;
  }
  if (stored.objective && stored.objective != Number(verdict.cost) &&
      stored.objective != Number(static_cast<double>(verdict.cost))) {
    return reject(
        fmt::format("the objective is {}, not {}", verdict.cost, json_number(stored.objective)));
  }
  fmt::print("valid, objective {}\n", verdict.cost);
  return 0;
}

}  // namespace myrmex::app
