#include "model/checker.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace myrmex {
namespace {

template <class Describe>
void add_violation(Verdict& verdict, const Describe& describe) {
  if (verdict.violations++ == 0) {
    verdict.first_violation = describe();
  }
}

template <class DomainSize>
Verdict check_domains(const Assignment& assignment, uint32_t variables, const DomainSize& size_of) {
  if (assignment.size() != variables) {
    return {1, 0, fmt::format("{} values for {} variables", assignment.size(), variables)};
  }
  for (uint32_t variable = 0; variable < variables; ++variable) {
    if (assignment[variable] >= size_of(variable)) {
      return {1, 0, fmt::format("the value of variable {} is outside its domain", variable)};
    }
  }
  return {};
}

Cost cost_of(const Table& table, const Assignment& assignment) {
  const Relation& relation = *table.relation;
  for (size_t index = relation.size(); index-- > 0;) {
    const auto tuple = relation.tuple(index);
    if (std::equal(
            tuple.begin(), tuple.end(), table.scope.begin(),
            [&](uint32_t listed, uint32_t variable) { return listed == assignment[variable]; })) {
      return relation.cost(index);
    }
  }
  return relation.default_cost;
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

}  // namespace

Verdict check(const Model& model, const Assignment& assignment) {
  Verdict verdict = check_domains(assignment, model.variable_count(),
                                  [&](uint32_t variable) { return model.domain_size(variable); });
  if (!verdict.feasible()) {
    return verdict;
  }
  __int128_t total = 0;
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
  const Cost top = model.objective ? model.objective->top : kForbidden;
  if (total >= top) {
    add_violation(verdict, [&] { return fmt::format("the total cost reaches top, {}", top); });
  }
  verdict.cost = static_cast<Cost>(std::min<__int128_t>(total, top));
  return verdict;
}

Verdict check(const BinaryView& view, const Assignment& assignment) {
  Verdict verdict = check_domains(assignment, view.shape.variables,
                                  [&](uint32_t variable) { return view.domain_size(variable); });
  if (!verdict.feasible()) {
    return verdict;
  }
  // Walks the tables in storage order, so it does not depend on the arcs that the solvers use.
  const uint32_t* rows = view.rows;
  for (const Edge& edge : std::span(view.edges, view.shape.edges)) {
    const uint32_t words = view.words(edge.first);
    if (test_bit(rows + size_t{assignment[edge.second]} * words, assignment[edge.first])) {
      add_violation(verdict, [&] {
        return fmt::format("x{} = {}, x{} = {} is forbidden", edge.first, assignment[edge.first],
                           edge.second, assignment[edge.second]);
      });
    }
    rows += view.domain_size(edge.second) * words +
            view.domain_size(edge.first) * view.words(edge.second);
  }
  return verdict;
}

}  // namespace myrmex
