#include "formats/solution.hpp"

#include <fmt/compile.h>

#include <unordered_map>

#include "formats/json_text.hpp"
#include "support/text.hpp"

namespace myrmex {

std::string result_to_json(const Result& result, const Model& model) {
  std::string json = fmt::format(
      R"({{"format_version": {}, "status": "{}", "objective": {}, "bound": {}, )", kSolutionVersion,
      name_of(result.status), json_number(result.objective), json_number(result.bound));
  json += result.solution ? R"("solution": {)" : R"("solution": null)";
  if (result.solution) {
    for (uint32_t variable = 0; variable < model.variable_count(); ++variable) {
      json += variable == 0 ? "" : ", ";
      json += json_string(model.name_of(variable));
      json += fmt::format(FMT_COMPILE(": {}"),
                          model.variables[variable].domain.value((*result.solution)[variable]));
    }
    json += '}';
  }
  if (result.violations) {
    json += fmt::format(R"(, "violations": {})", *result.violations);
  }
  json += fmt::format(R"(, "solver": {}, "backend": {}, "steps": {}, "seconds": {:.6f}}})",
                      json_string(result.solver), json_string(result.backend), result.steps,
                      result.seconds);
  return json;
}

StoredSolution read_solution(const Source& source, const Model& model) {
  const Json json = parse_json(source);
  const JsonNode root(json, source.name);
  root.require_version_up_to(kSolutionVersion);
  StoredSolution stored;
  if (root.has("objective") && !root["objective"].value().is_null()) {
    const JsonNode objective = root["objective"];
    stored.objective = objective.value().is_number_integer() ? Number(objective.integer())
                                                             : Number(objective.real());
  }
  const JsonNode solution = root["solution"];
  if (solution.value().is_null()) {
    return stored;
  }
  std::unordered_map<std::string, uint32_t> variable_named;
  for (uint32_t variable = 0; variable < model.variable_count(); ++variable) {
    variable_named.emplace(model.name_of(variable), variable);
  }
  Assignment& assignment =
      stored.assignment.emplace(model.variable_count(), StoredSolution::kNotGiven);
  for (const std::string& name : solution.keys()) {
    const auto found = variable_named.find(name);
    if (found == variable_named.end()) {
      stored.mismatch = fmt::format("the model has no variable {}", quote(name));
      break;
    }
    const int64_t value = solution[name].integer();
    const auto position = model.variables[found->second].domain.position_of(value);
    if (!position) {
      stored.mismatch = fmt::format("{} is outside the domain of {}", value, name);
      break;
    }
    assignment[found->second] = *position;
  }
  return stored;
}

}  // namespace myrmex
